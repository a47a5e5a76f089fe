"""The PM10 and PM2.5 in one table, by sensor or monitor, and where each stood."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError, gathering, quoted
from airshed.glossary import fold
from airshed.readers.layers.columns import rows_where
from airshed.readers.layers.from_table import coordinate_columns, table_points, written_shapes
from airshed.readers.layers.placing import Near, parse_crs
from airshed.readers.series import headings
from airshed.readers.series.columns import HEADED, Offer, offers_in, station_column, title_of
from airshed.readers.series.headings import PARTICLES, for_a_day, name_in, recognise
from airshed.readers.series.publishers import Publisher
from airshed.readers.series.times import Times, read_times
from airshed.readers.series.times.columns import no_times, time_headings
from airshed.readers.series.times.dates import read_date
from airshed.readers.series.values import filled, read_values
from airshed.readers.tables import NotHereError, Table, fitting
from airshed.sensors.joining import Part
from airshed.study.sensors import ParticleFiles
from airshed.weather.hourly import (
    COLUMN_KEYS,
    HOUR,
    PM25,
    QUANTITIES,
    SPEED,
    TEMPERATURE,
    usual_interval,
)
from airshed.weather.zones import NZST, town_zone

_CHANNEL = re.compile(r" (ch(annel)? )?[ab]\b| (ch|channel|sensor) [12]\b")


def parts_in(
    section: ParticleFiles,
    areas: Near,
    known: Collection[str],
    table: Table,
    publisher: Publisher,
) -> tuple[list[Part], dict[str, str]]:
    """A table's readings, and how it was read. `known` has the folded names that have positions."""
    time = time_headings(table, section.columns.time, section.stamp)
    station = _name_column(table, section, time, known)
    if not (time or (station and section.takes_means)):
        raise no_times(table)
    table = _wanted_rows(table, section, station)
    offers, parameters = offers_in(table, publisher, section.columns, station)
    is_named = bool(station) or parameters is not None
    sizes = _sizes(table, offers, section, time, is_named, known)
    codes, labels = pd.factorize(table.text(station)) if station else (np.zeros(len(table)), [""])
    holders = pd.Series(codes, table.cells.index, int)
    series = holders + (0 if parameters is None else len(labels) * pd.factorize(parameters)[0])
    may_be_means = station and section.takes_means and series.is_unique
    is_mean = not time or (
        may_be_means and (len(labels) > 1 or ":" not in table.text(time[-1]).iloc[0])
    )
    times = None if is_mean else read_times(table, time, section, publisher, series)

    # With no column of names, the headings may have them.
    own = {n: _own_name(" ".join(offers[n].parts), known) for n in sizes}
    own = {} if station or publisher.name else own
    is_wide = len(set(own.values())) > 1
    found: dict[tuple[str, str], dict[str, pd.Series]] = defaultdict(dict)
    for name, quantity, values in _readings(table, publisher, offers, sizes, times):
        for code, its in values.groupby(holders) if len(labels) > 1 else [(0, values)]:
            label = " ".join(labels[code].split()) or own.get(name, "")
            if len(labels) == 1 and not is_wide:
                label = _lone_name(table, section, label, bool(station), known)
            found[quantity, label or table.path.stem][name] = its
    xy, parts = None if section.positions else _positions(table, section.crs, areas), []
    stamp, zone = (times.stamp, town_zone(times.zone, section.timezone)) if times else (None, NZST)
    for (quantity, label), columns in found.items():
        scales = {}
        for scale, values in _by_scale(table, offers, columns, quantity, times):
            values = values if xy is None else values.assign(**xy.reindex(values.index))
            scales[scale] = values.set_axis(times.of(values.index)) if times else values
        row = next(iter(columns.values())).index[0]
        about = _about(table.cells.loc[row], f"{label} {table.path.name}", times is None)
        about |= {} if xy is None else xy.loc[row].dropna().to_dict()
        parts.append(Part(quantity, label, table.path.name, scales, stamp, zone, about))
    if not any(part.scales and part.quantity in PARTICLES for part in parts):
        cause = f"{quoted(sizes)} gave no readings, or only running means of a day."
        raise NotHereError(cause, "Export the readings themselves.", code="no_readings")
    used = "a column for each" if is_wide else quoted(sizes)  # names may be private
    facts = {**table.sheet.facts, "layout": publisher.name or "plain", "particles": used}
    return parts, facts | (times.facts if times else {})


def _readings(
    table: Table,
    publisher: Publisher,
    offers: dict[str, Offer],
    sizes: dict[str, str],
    times: Times | None,
) -> Iterator[tuple[str, str, pd.Series]]:
    """Each series' name, quantity and values by row. A monitor's weather may fail silently."""
    for name, size in sizes.items():
        values = read_values(table, offers[name], size, publisher, times)[0]
        parts = offers[name].parts
        is_of_days = not recognise(*parts) and recognise(*for_a_day(parts))
        if times and is_of_days and usual_interval(times.of(values.dropna().index)) < 12 * HOUR:
            continue
        if len(values):
            yield name, size, values
    for kind in (SPEED, TEMPERATURE) if table.topic == "measurements" else ():
        for name in [n for n in offers if recognise(*for_a_day(offers[n].parts)) == kind][:1]:
            found = []
            with gathering([]), notes.collecting():
                found = [(name, kind, read_values(table, offers[name], kind, publisher, times)[0])]
            yield from found


def _wanted_rows(table: Table, section: ParticleFiles, station: str) -> Table:
    if section.where:
        try:
            table = table.only(rows_where(table.cells, section.where, table.path, table.topic))
        except InputError as error:  # another file or sheet may have them
            raise NotHereError(*error.args, code=error.code) from None
    if not station or not (is_blank := table.text(station) == "").any():
        return table
    table.tolerate("There is no name.", "Fill it in.", is_blank, station)
    return table.only(~is_blank)


def _name_column(
    table: Table, section: ParticleFiles, time: list[str], known: Collection[str]
) -> str:
    """Known by its heading, or by holding the names that have positions."""
    if section.columns.name:
        return table.require(section.columns.name)
    found = [h for kind in ("name", "serial", "other_name") for h in table.like(HEADED[kind])]
    top = table.cells.iloc[:2_000]
    is_series = time and top[time[-1]].nunique() > 20
    found += [h for h in table.like(HEADED["counter"]) if not (is_series and top[h].is_unique)]
    worded = {h: text[text.str.contains("[A-Za-z]")].iloc[:50] for h, text in top.items()}
    found += [h for h, text in worded.items() if any(fold(cell) in known for cell in text)]
    found = [h for h in found if not {*map(recognise, table.text(h).unique()[:50])} & {*PARTICLES}]
    return station_column(table, list(dict.fromkeys(found)), known) or ""


def _sizes(
    table: Table,
    offers: dict[str, Offer],
    section: ParticleFiles,
    time: list[str],
    is_named: bool,
    known: Collection[str],
) -> dict[str, str]:
    """The size of particle in each series that is wanted and has readings."""
    parts, value = {name: offer.parts for name, offer in offers.items()}, section.columns.value
    if value and (heading := table.require(value)) in offers:
        parts = {heading: parts[heading]}
    sizes = {n: q for n in parts if (q := recognise(*for_a_day(parts[n]))) and q in PARTICLES}
    for name in (name for name in parts if fold(name_in(name)) in known):  # as 'High Road PM10'
        sizes |= {name: said} if (said := headings.size_in(name)) else {}
    for size in PARTICLES:
        if named := headings.named_in(parts, size, section.columns):
            sizes = {other: its for other, its in sizes.items() if its != size} | {named: size}
        elif size in sizes.values() and (given := getattr(section.columns, COLUMN_KEYS[size])):
            text = f"In {table.path.name}, nothing is headed '{given}', so another column was used."
            notes.warn(table.topic, text, code="named_column_absent")
    asked = section.pollutant and f"{section.pollutant}_ug_m3"
    if not sizes:
        titled = headings.size_in(title_of(table))
        bare = list(parts) if value else fitting(parts, f"(?=.)(value|reading)?({HEADED['bare']})?")
        if not (value or is_named):  # a column for each place
            others = [h for h in parts if h not in [*time, *table.like(HEADED["period"])]]
            others = [h for h in others if table.text(h).str.match(r"-?[\d.,]+$").any()]
            if any(fold(_own_name(h, known)) in known for h in others):
                bare = [h for h in others if h not in bare]
            elif titled and not (bare or any(recognise(h) or "(" in name_in(h) for h in others)):
                bare = others
        if bare and not (is_named and bare[1:]):
            sizes = dict.fromkeys(bare, asked or titled or PM25)
            if not (asked or titled):
                advice = f"Set pollutant under [{table.topic}]."
                notes.warn(
                    table.topic, f"The readings were taken as PM2.5. {advice}", code="size_assumed"
                )
    if sizes := {name: size for name, size in sizes.items() if size == (asked or size)}:
        masses = [name for name in sizes if headings.unit_in(name, sizes[name]) != ""]
        placed = [name for name in masses if fold(_own_name(name, known)) in known]  # even if dead
        return {name: sizes[name] for name in filled(offers, masses or list(sizes), 0) + placed}
    raise NotHereError(
        f"No {QUANTITIES.get(asked or '', 'PM10 or PM2.5')} was found among {quoted(offers, 12)}.",
        f"Head it pm25_ug_m3 or pm10_ug_m3, or set value under [{table.topic}.columns]. For a "
        f"table with a column for each place, set positions under [{table.topic}].",
        code="no_particles",
    )


def _by_scale(
    table: Table,
    offers: dict[str, Offer],
    columns: dict[str, pd.Series],
    size: str,
    times: Times | None,
) -> Iterator[tuple[str, pd.DataFrame]]:
    """On each scale, a sensor's best series, with its other channel and any that took its place."""
    columns = {name: values.dropna() for name, values in columns.items()}
    texts = {name: " ".join(offers[name].parts) for name in columns if len(columns[name])}
    ranks = {name: headings.rank(text, size) for name, text in texts.items()}
    first = int(" B (undefined)" in table.path.name)  # PurpleAir's second channel had its own file
    for scale in headings.SCALES:
        names = [name for name in texts if headings.scale_of(texts[name]) == scale]
        names.sort(key=ranks.__getitem__)
        stems = {name: _CHANNEL.sub("", headings.words_of(name)) for name in names}
        kept = names[:1]
        for other in names[1:]:
            at = [times.of(columns[n].index) if times else pd.Index([0]) for n in (other, kept[0])]
            if stems[other] == stems[kept[0]] or at[0].isin(at[1]).mean() < 0.1:
                kept.append(other)
            elif ranks[other] == ranks[kept[0]]:
                raise headings.undecided([kept[0], other], size, table.topic)
            else:
                table.note(notes.assumed, f"'{kept[0]}' was taken rather than '{other}'.")
        if kept:
            yield scale, pd.DataFrame(dict(enumerate(map(columns.get, kept), first)))


def _own_name(heading: str, known: Collection[str]) -> str:
    """The sensor that a heading names, which may be one of its channels, as 'Mill B' is."""
    name = name_in(heading)
    stem = re.sub(" [AB]$", "", name)
    return stem if fold(stem) in known and fold(name) not in known else name


def _lone_name(
    table: Table, section: ParticleFiles, label: str, is_given: bool, known: Collection[str]
) -> str:
    """A table of one sensor may be named for it, by its sheet, its file or its folder."""
    path = table.path
    stem = re.sub(r"(\.\w{3,4})?(\.gz)?$", "", path.name)
    inside = [PurePosixPath(part).stem for part in reversed(table.sheet.name.split("/"))]
    texts = [*inside, stem, *[path.parent.name] * (path not in section.file)]
    likely = [label, *texts, *map(name_in, texts), *re.split("[ _]", stem), path.parent.name]
    usual = [label] * is_given + [*map(name_in, texts), stem]
    return next(filter(None, [*(name for name in likely if fold(name) in known), *usual]))


def _about(row: pd.Series, name: str, is_mean: bool) -> dict[str, object]:
    """What one of a sensor's rows says of it."""
    about: dict[str, object] = {"indoors": "yes"} if is_indoors(row, name) else {}
    if towns := fitting(row.index, "town", "airshed"):
        about["town"] = row[towns[0]]
    if is_mean:
        cells = row[fitting(row.index, HEADED["period"])]
        about["period"] = " ".join(str(read_date(c.split(" 0")[0], "dmy") or c) for c in cells)
    return about


def is_indoors(row: pd.Series, name: str) -> bool:
    """Whether a sensor's name or its row says so. PurpleAir's location_type is 1 for inside."""
    said = [(fold(h), fold(str(row[h]))) for h in fitting(row.index, HEADED["placement"])]
    return bool(
        re.search(r"(?i)\(inside\)|^(?!.*outdoor).*(?<![a-z])indoors?(?![a-z])", name)
    ) or any(
        re.fullmatch("indoors?|inside", cell)
        or (re.search("indoor|inside|locationtype", heading) and cell in ("1", "true", "yes", "y"))
        for heading, cell in said
    )


def _positions(table: Table, crs: str | None, near: Near) -> pd.DataFrame | None:
    """Each row's x and y, if the table has any."""
    top = table.only(table.cells.index[:200])
    if written_shapes(top) is not None and (shapes := written_shapes(table)) is not None:
        xy = shapes.representative_point().get_coordinates().astype("str")
        table = top = Table.of(table.sheet, xy.reindex(shapes.index, fill_value=""), table.topic)
    try:
        pairs = coordinate_columns(top)[1]
    except InputError:
        return None
    columns = [h for h in table.headings if any({h, f"{h} (first)"} & set(pair) for pair in pairs)]
    written = table.cells[columns]
    is_new = (written != written.shift()).any(axis=1)  # most rows repeat the one above
    spot = written[is_new].groupby(columns, sort=False).ngroup()
    cells = written.loc[spot.drop_duplicates().index]
    given = cells[(cells != "").any(axis=1)]
    if given.empty:
        return None
    given = replace(table, cells=given, parts={h: table.parts[h] for h in columns})
    points = table_points(given, parse_crs(crs, table.path, "crs") if crs else None, near)[0]
    xy = points.get_coordinates().reindex(cells.index).to_numpy()
    return pd.DataFrame(xy[spot.to_numpy()[is_new.cumsum() - 1]], written.index, ["x", "y"])
