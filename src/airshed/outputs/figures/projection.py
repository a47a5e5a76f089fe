"""The scenarios against the standard."""

from collections.abc import Iterator
from itertools import cycle

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from airshed.errors import listed
from airshed.glossary import POLLUTANTS
from airshed.outputs.figures.drawing import Drawing, new_chart
from airshed.outputs.figures.labels import short_name
from airshed.outputs.figures.style import INK, MUTED
from airshed.projection.result import Projection

# Okabe and Ito's palette again. The dashes tell the lines apart in a photocopy.
_COLOURS = ("#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555")
_DASHES = ("solid", (0, (5, 1.5)), (0, (1.5, 1)), (0, (5, 1.5, 1, 1.5)))
_MOST_BANDS = 4  # more would hide the lines
_EARLIER_YEARS = 10  # of the record, before the base year


def drawings(projection: Projection) -> Iterator[Drawing]:
    """One chart, of concentrations if there is a measured day and otherwise of emissions."""
    label = POLLUTANTS[projection.pollutant]
    caption = f"{label} emitted on an average winter day under each scenario."
    if projection.rollback:
        caption = (
            f"The starting day's {label}, had it come in each other year. A coloured dot marks the "
            "year from which a scenario meets the standard."
            + " Shading is the 95% range."
            * (len(projection.outcomes) <= _MOST_BANDS)
        )
    rollback, table = projection.rollback, projection.years
    where = (
        f" at {listed(rollback.monitors, 2)}," if rollback and not rollback.has_all_monitors else ""
    )
    if projection.record is not None:
        table = table.assign(measured_ug_m3=table["year"].map(projection.record["ug_m3"]))
        caption += (
            " Each diamond is a year's worst measured day, once the exceedances that the standard "
            "allows are set aside. Those are counted over any 12 months, so it can be above the "
            "calendar year's second-highest."
        )
    yield Drawing(
        "projection",
        f"{label}{where} to {projection.settings.to_year}",
        caption,
        scenarios_chart(projection),
        table.set_index(["scenario", "year"]),
    )


def scenarios_chart(projection: Projection) -> Figure:
    """A line for each scenario, over the measured years."""
    rollback, label = projection.rollback, POLLUTANTS[projection.pollutant]
    scenarios = projection.years.set_index("year").groupby("scenario", sort=False)
    figure = new_chart(2.9 + 0.07 * len(scenarios))
    axes = figure.subplots()
    lines = []
    for (name, years), colour, dashes in zip(scenarios, cycle(_COLOURS), cycle(_DASHES)):
        course = years["ug_m3" if rollback else "kg_per_day"]
        lines += axes.plot(course, color=colour, linestyle=dashes, linewidth=1.8)
        if rollback and len(scenarios) <= _MOST_BANDS:
            band = years["low_ug_m3"], years["high_ug_m3"]
            axes.fill_between(years.index, *band, color=colour, alpha=0.14, linewidth=0)
        for year in projection.outcomes["year_met"][[name]].dropna() if rollback else ():
            axes.plot(year, course[year], "o", color=colour, mec="white", clip_on=False, zorder=4)
    if rollback:
        for level, text, colour in (
            (rollback.target_ug_m3, "Standard", INK),
            (rollback.background_ug_m3, "Background", MUTED),
        ):
            if level:
                axes.axhline(level, color=colour, linewidth=1)
                at = axes.get_yaxis_transform()
                axes.text(1.01, level, f"{text}\n{level:g}", transform=at, va="center", c=colour)
    axes.set_ylabel(f"{label}, 24-hour mean (µg/m³)" if rollback else f"{label} (kg/day)")
    first, last = projection.settings.base_year, projection.settings.to_year
    names = [short_name(name, 30) for name, _ in scenarios]
    if projection.record is not None:
        measured = projection.record.loc[first - _EARLIER_YEARS : last, "ug_m3"]
        lines += axes.plot(measured, "D", color=INK, mec="white", ms=5.5, clip_on=False, zorder=5)
        names.append("Measured")
        first = min([first, *measured.index - 0.5])
    if projection.settings.base_year < projection.last_winter < last:
        now = projection.last_winter + 0.5
        axes.axvline(now, color=MUTED, linewidth=0.8, linestyle=":")
        for text, side in (("Past  ", "right"), ("  To come", "left")):
            axes.text(
                now, 1, text, transform=axes.get_xaxis_transform(), ha=side, va="top", c=MUTED
            )
    axes.set_xlim(first, last)
    axes.set_ylim(0, axes.get_ylim()[1] * 1.05)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.yaxis.grid(True)
    figure.legend(lines, names, loc="outside upper center", ncols=2 if len(names) == 4 else 3)
    return figure
