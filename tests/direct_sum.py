"""The models as a plain sum over sources, receptors and hours.

Written from the published equations, and sharing no code with the package: no kernel, no FFT and no
classes of wind. The tests use it as an independent answer, and the benchmarks as a peer.
"""

import numpy as np
import pandas as pd

SIGMA_V_MS, INLET_M, INITIAL_SPREAD_M, LOWEST_WIND_MS = 0.2, 3.0, 2.5, 0.5
OLDEST_HOURS = 16

SIGMA_Y = {
    "urban": (0.0004, dict(zip("ABCDEF", (0.32, 0.32, 0.22, 0.16, 0.11, 0.11), strict=True))),
    "rural": (0.0001, dict(zip("ABCDEF", (0.22, 0.16, 0.11, 0.08, 0.06, 0.04), strict=True))),
}
SIGMA_Z = {
    "urban": {
        **dict.fromkeys("AB", lambda x: 0.24 * x * np.sqrt(1 + 0.001 * x)),
        "C": lambda x: 0.20 * x,
        "D": lambda x: 0.14 * x / np.sqrt(1 + 0.0003 * x),
        **dict.fromkeys("EF", lambda x: 0.08 * x / np.sqrt(1 + 0.0015 * x)),
    },
    "rural": {
        "A": lambda x: 0.20 * x,
        "B": lambda x: 0.12 * x,
        "C": lambda x: 0.08 * x / np.sqrt(1 + 0.0002 * x),
        "D": lambda x: 0.06 * x / np.sqrt(1 + 0.0015 * x),
        "E": lambda x: 0.03 * x / (1 + 0.0003 * x),
        "F": lambda x: 0.016 * x / (1 + 0.0003 * x),
    },
}


def hourly_concentrations(
    sources,
    kg_per_day,
    receptors,
    hours,
    shares,
    height_m=5,
    curves="urban",
    layer_m=None,
    stack=None,
):
    """µg/m³ by (hour, receptor) from point sources. `stack` is exit speed, diameter and °C."""
    east, north = (sources[None] - receptors[:, None]).transpose(2, 0, 1)
    distance, bearing = np.hypot(east, north).clip(min=1), np.arctan2(east, north)
    b, a_by_class = SIGMA_Y[curves]
    rows = []
    for hour in hours.itertuples():
        speed = max(hour.wind_speed_ms, LOWEST_WIND_MS)
        sigma_z = np.hypot(SIGMA_Z[curves][hour.stability](distance), INITIAL_SPREAD_M)
        if layer_m and hour.stability in "EF":
            sigma_z = np.minimum(sigma_z, 2 * layer_m / np.sqrt(2 * np.pi))
        rise = briggs_rise(*stack, speed, hour.stability) if stack else 0
        sigma_z = np.hypot(sigma_z, rise / 3.5)
        vertical = np.exp(-((INLET_M - height_m - rise) ** 2) / (2 * sigma_z**2))
        vertical += np.exp(-((INLET_M + height_m + rise) ** 2) / (2 * sigma_z**2))
        vertical /= np.sqrt(2 * np.pi) * sigma_z
        per_radian = 1 / (2 * np.pi)
        if not np.isnan(hour.wind_from_deg):
            width = np.maximum(
                a_by_class[hour.stability] / np.sqrt(1 + b * distance), SIGMA_V_MS / speed
            )
            off_axis = (bearing - np.radians(hour.wind_from_deg) + np.pi) % (2 * np.pi) - np.pi
            plume = np.exp(-(off_axis**2) / (2 * width**2)) / (np.sqrt(2 * np.pi) * width)
            meander = 2 * SIGMA_V_MS**2 / speed**2
            per_radian = meander * per_radian + (1 - meander) * plume
        ug_per_s = kg_per_day * shares[hour.hour] * 1e9 / 3600
        rows.append((vertical * per_radian / (speed * distance)) @ ug_per_s)
    return np.array(rows)


def night_concentrations(
    sources, kg_per_day, receptors, hours, shares, heating=True, spread_ms=0.2, **options
):
    """The night model, for a record of under 14 days. `shares` is the day as already smoothed."""
    plumes = plumes_by_age(sources, kg_per_day, receptors, hours, shares, spread_ms, **options)
    if heating:
        degrees = (15 - hours["temperature_c"].resample("D").mean()).clip(lower=0)
        cold = (degrees / degrees.mean()).reindex(hours.index, method="ffill")
        plumes *= cold.to_numpy()[:, None, None]
    rows = []
    for now in hours.index:
        ages = ((now - hours.index) / pd.Timedelta(hours=1)).to_numpy().astype(int)
        felt = np.flatnonzero((ages >= 0) & (ages <= OLDEST_HOURS))
        rows.append(
            np.average(plumes[felt, :, ages[felt]], axis=0, weights=0.5 ** (ages[felt] / 2))
        )
    return np.array(rows)


def plumes_by_age(sources, kg_per_day, receptors, hours, shares, spread_ms=0.2, **options):
    """By (hour, receptor, age), what each hour's plumes give after 0, 1, 2... hours of spreading.

    To blur a plume is to blur its sources, which are laid out afresh round each receptor.
    """
    options |= {"hours": hours, "shares": shares, "layer_m": 30}
    fresh = hourly_concentrations(sources, kg_per_day, receptors, **options)
    plumes = np.repeat(fresh[:, :, None], OLDEST_HOURS + 1, axis=2)
    if not spread_ms:
        return plumes
    edges = np.r_[0, np.geomspace(2, 20_000, 80)]
    ranges, turns = np.meshgrid((edges[1:] + edges[:-1]) / 2, np.radians(np.arange(0, 360, 4)))
    areas = (np.pi * np.diff(edges**2) / len(turns) * np.ones_like(turns)).ravel()
    web = np.column_stack([(ranges * np.sin(turns)).ravel(), (ranges * np.cos(turns)).ravel()])
    _, lump = np.unique(sources // 100, axis=0, return_inverse=True)  # small beside the blur
    kg = np.bincount(lump, kg_per_day)
    lumps = np.column_stack([np.bincount(lump, kg_per_day * along) / kg for along in sources.T])
    variances = (spread_ms * 3600) ** 2 * np.arange(1, OLDEST_HOURS + 1)
    for number, receptor in enumerate(receptors):
        squares = ((receptor + web[:, None] - lumps) ** 2).sum(axis=2)
        blurred = [np.exp(-squares / (2 * v)) @ kg * areas / (2 * np.pi * v) for v in variances]
        aged = hourly_concentrations(web, np.transpose(blurred), np.zeros((1, 2)), **options)
        plumes[:, number, 1:] = aged[:, 0]
    return plumes


def briggs_rise(exit_ms, diameter_m, gas_c, wind_ms, stability):
    gas, air = gas_c + 273.15, 278.15
    buoyancy = max(0, 9.81 * exit_ms * diameter_m**2 * (gas - air) / (4 * gas))
    jet = 3 * diameter_m * exit_ms / wind_ms
    if stability not in "EF":
        hot = 21.425 * buoyancy**0.75 if buoyancy < 55 else 38.71 * buoyancy**0.6
        return max(hot / wind_ms, jet)
    s = 9.81 * (0.02 if stability == "E" else 0.035) / air
    momentum = exit_ms**2 * diameter_m**2 * air / (4 * gas)
    jet = min(jet, 1.5 * (momentum / (wind_ms * s**0.5)) ** (1 / 3))
    return max(2.6 * (buoyancy / (wind_ms * s)) ** (1 / 3), jet)


def cells_as_points(density, parts=1):
    """Each emitting cell of a (y, x) raster as parts × parts points, and their kg/day."""
    x, y = density["x"].to_numpy(), density["y"].to_numpy()
    cell_m = x[1] - x[0]
    row, column = np.nonzero(density.to_numpy())
    steps = ((np.arange(parts) + 0.5) / parts - 0.5) * cell_m
    offsets = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    xy = (np.column_stack([x[column], y[row]])[:, None] + offsets).reshape(-1, 2)
    return xy, np.repeat(density.to_numpy()[row, column] * cell_m**2 / 1e6 / parts**2, parts**2)
