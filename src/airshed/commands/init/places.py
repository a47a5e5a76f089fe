"""The sections of a new study that name polygons, census counts and sites."""

import re
from collections.abc import Iterator

import pandas as pd

from airshed import notes
from airshed.commands.init.draft import Draft
from airshed.errors import InputError, counted, gathering, suggest
from airshed.glossary import fold
from airshed.inventory.names import CENSUS_FUELS
from airshed.outputs.inputs.study_template import Setting
from airshed.readers.areas import read_areas
from airshed.readers.census import read_census
from airshed.readers.census.headings import COUNTS
from airshed.readers.recognise import Found
from airshed.study.census import CensusSection
from airshed.study.places import AreasSection
from airshed.town import Areas

_TOWN_HEADING = re.compile(r"(ur|ua)\d|urban(area|rural)?(name)?\d*$|town|airshed")
_MOST_AREAS_IN_A_TOWN = 5_000  # Christchurch has 2,296 SA1s
_MOST_TOWNS_IN_A_STUDY = 3
_LAYERS = ("roads", "homes", "sites", "monitors")


def add_areas(draft: Draft) -> Areas | None:
    """Add [areas] and [boundary]. Return the town's polygons, if they can be had as it stands."""
    draft.section = "areas"
    offered = draft.offered("areas") or draft.offered("polygons")
    if not offered:
        draft.add("areas", Setting("file", "sa1.gpkg"), used=False)
        draft.advise("For maps and a ranking, name census polygons under [areas].")
        return None
    chosen = next(
        (f for f in offered if draft.is_named_for_town(f) or _where(f, draft)), offered[0]
    )
    boundary = next(iter(draft.offered("boundary")), None)
    outline = _where(boundary, draft) if boundary else {}
    is_cut = bool(outline) or (boundary is not None and len(boundary.attributes) == 1)
    where = {} if is_cut else _where(chosen, draft)  # an airshed may reach beyond its town
    settings = draft.use(chosen, offered)
    is_ready = bool(where) or is_cut or not _is_national(chosen)
    if where:
        settings.append(Setting("where", where))
        if _town_column(chosen) and not _TOWN_HEADING.match(fold(heading := next(iter(where)))):
            draft.advise(f"{draft.town} was found under {heading}, and not among the towns.")
    elif not is_ready:
        settings.append(_ask_for_town(draft, chosen))
    elif draft.town and not is_cut and not draft.is_named_for_town(chosen):
        draft.advise(
            f"Nothing in {chosen.path.name} is named {draft.town}, so all of it was used. Check "
            "that it is the right town."
        )
    areas = None
    try:
        if is_ready:
            section = AreasSection(file=chosen.path, layer=chosen.layer, where={**where})
            areas = read_areas(section)
    except InputError as error:
        draft.mend(error)
    remark = ""
    if areas is not None and areas.id_column:
        remark = f"The town has {counted(len(areas.polygons), 'area')}."
        settings.append(Setting("id", areas.id_column))
    draft.add("areas", *settings, remark=remark)
    if boundary and is_cut:
        settings = draft.use(boundary, draft.offered("boundary"))
        settings += [Setting("where", outline)] if outline else []
        draft.add("boundary", *settings)
    return areas


def add_census(draft: Draft, areas: Areas | None) -> list[str]:
    """Add [census], with the first table that joins. Return the fuels that it has counts for."""
    draft.section, offered = "census", draft.offered("census")
    if areas is None:
        if offered:
            draft.add("census", *draft.use(offered[0], offered))
        return list(CENSUS_FUELS) if offered else []
    problems: list[InputError] = []
    for found in [*offered, None]:
        with gathering(problems), notes.collecting() as log:
            section = CensusSection(file=found.path if found else None)
            counts = read_census(section, areas, {"wood"})
            facts = log.readings[0].facts
            settings = draft.use(found, offered) if found else []
            settings += [
                Setting(name, facts[name], used=False) for name in COUNTS if name in counts
            ]
            remark = (
                f"{'' if found else 'They are on the polygons. '}The columns below "
                "are recognised. To use another, switch its line on and change it."
            )
            draft.add("census", *settings, remark=remark)
            return [fuel for fuel in CENSUS_FUELS if fuel in counts]
    if offered:
        draft.add("census", *draft.use(offered[0], offered))
        draft.mend(problems[0])
        return list(CENSUS_FUELS)
    draft.add("census", Setting("file", "counts.csv"), used=False)
    draft.advise(
        "No count of homes that burn wood was found. Name a table, or a column of the polygons, "
        "under [census]."
    )
    return []


def add_layers(draft: Draft) -> None:
    """Add a section for each optional layer that was given."""
    for role in _LAYERS:
        draft.section = role
        if offered := draft.offered(role):
            settings = draft.use(offered[0], offered)
            uses = set(offered[0].attributes.get("use", ()))
            if role == "sites" and {"School", "Hospital"} <= uses:  # as in LINZ's layer of grounds
                settings.append(Setting("where", {"use": "School"}))
                draft.advise("Only the schools are ranked. For all, remove where under [sites].")
            draft.add(role, *settings)
        elif role == "sites":
            draft.add(role, Setting("file", "schools.csv"), used=False)
    draft.section = "terrain"
    if tiles := draft.offered("terrain"):
        draft.add("terrain", draft.use_all(tiles))
        if tiles[1:]:
            draft.advise("Check that the rasters under [terrain] are tiles of one model.")


def _name_columns(found: Found) -> Iterator[tuple[str, pd.Series]]:
    """Each column of words and its values, with those that name towns first."""
    for heading in sorted(found.attributes, key=lambda h: not _TOWN_HEADING.match(fold(str(h)))):
        values = found.attributes[heading].dropna().drop_duplicates()
        if pd.api.types.is_string_dtype(values) and values.str.contains("[a-zA-Z]").any():
            yield str(heading), values.str.strip()


def _where(found: Found, draft: Draft) -> dict[str, str]:
    """The first column that has the town, and how it is spelt there."""
    if town := draft.town:
        for heading, values in _name_columns(found):
            if alike := values[values.map(fold) == fold(town)].tolist():
                return {heading: town if town in alike else alike[0]}
    return {}


def _town_column(found: Found) -> tuple[str, pd.Series] | None:
    columns = (column for column in _name_columns(found) if _TOWN_HEADING.match(fold(column[0])))
    return next(columns, None)


def _is_national(found: Found) -> bool:
    towns = _town_column(found)
    has_many_towns = towns is not None and len(towns[1]) > _MOST_TOWNS_IN_A_STUDY
    return has_many_towns or len(found.attributes) > _MOST_AREAS_IN_A_TOWN


def _ask_for_town(draft: Draft, found: Found) -> Setting:
    """A layer of many towns needs one to be picked, and --town did not do it."""
    size = counted(len(found.attributes), "area")
    if (towns := _town_column(found)) is None:
        draft.advise(
            f"{found.path.name} has {size}, far more than a town, and no column that names towns. "
            "Pick the town's areas with where under [areas], or add its outline as [boundary]."
        )
        return Setting("where", {"COLUMN": ["one value", "another"]}, used=False)
    heading, names = towns
    draft.towns = sorted(names)
    if draft.town:
        raise InputError(
            f"Nothing is named '{draft.town}'.",
            suggest(draft.town, draft.towns),
            found.path,
            code="unknown_town",
        )
    draft.advise(
        f"{found.path.name} covers many towns ({size}). Set up where under [areas] and put in "
        "your town, or delete the study file and run init again with --town NAME."
    )
    return Setting("where", {heading: "Your town"}, used=False)
