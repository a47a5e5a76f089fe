"""From Stats NZ: a town's outline, and its SA1s with their heating counts and suburbs."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from itertools import product

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from airshed import notes
from airshed.downloads import arcgis, checks
from airshed.downloads.client import Client, ServiceError
from airshed.downloads.services import Service
from airshed.errors import InputError, listed
from airshed.glossary import fold
from airshed.spatial.crs import NZTM

TOWN_COLUMN, SUBURB_COLUMN = "UR2023_V1_00_NAME", "SA22023_V1_00_NAME"
YEARS = (2023, 2018)
# Our heading for each count, and how its alias names the category.
_CATEGORIES = {
    "wood_burner": r"wood ?burner",
    "coal_burner": r"coal ?burner",
    "pellet_fire": r"pellet (fire|burner)",
    "heating_total_stated": r"total stated",
    "heating_total": r"[(:,–-]\s*total(\s*-[^()]*)?\)*\s*$",
}
# For each year, the number in VAR_3_n of its first column of heating. Stats NZ's lookup table gives
# this one and the twelfth; those between are inferred from the order of its classification.
_FIRST_NUMBERS = {2018: 123, 2023: 135}
_PLACES = {"wood_burner": 5, "pellet_fire": 6, "coal_burner": 7}
_PLACES |= {"heating_total": 10, "heating_total_stated": 11}
_LARGEST_BOX_KM2 = 5_000  # the layer also has districts' countryside, and the sea
_NAME_A_TOWN = "Name an urban area or a rural settlement, and not a suburb or a district."
_NEEDED = ("wood_burner_2023", "coal_burner_2023", "heating_total_stated_2023")


def fetch_town(client: Client, service: Service, name: str) -> gpd.GeoDataFrame:
    """The outline of one town, with its name as Stats NZ spells it.

    Names are compared here and not by the server, so that case and macrons do not matter.
    """
    towns = arcgis.fetch_table(client, service).dropna()
    if towns.empty:
        raise ServiceError("listed no towns")
    code, spelling = _pick(towns, name)
    where = arcgis.equal_to(service.fields["code"], code)
    parts = arcgis.fetch_shapes(client, service, where=where)
    outline = parts[parts["code"] == code].union_all()
    checks.check_outline(outline)
    if outline.envelope.area > _LARGEST_BOX_KM2 * 1e6:
        raise InputError(f"{spelling} is far larger than a town.", _NAME_A_TOWN, code="not_a_town")
    return gpd.GeoDataFrame({TOWN_COLUMN: [spelling]}, geometry=[outline], crs=NZTM)


def fetch_areas(client: Client, service: Service, town: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """The town's SA1s, with suppressed counts left as Stats NZ codes them."""
    layer, outline = arcgis.describe(client, service), town.geometry.iloc[0]
    counts, is_by_number = heating_fields(layer.aliases, service.fields)
    fields = {"SA12023_V1_00": service.fields["code"], **counts}
    if layer.field(water := service.fields["water"]):
        fields["LANDWATER_NAME"] = water  # the maps shade lakes and inlets
    areas = arcgis.fetch_shapes(client, service.for_fields(fields), outline)
    areas = areas[areas.representative_point().within(outline)].reset_index(drop=True)
    try:
        areas[list(counts)] = areas[list(counts)].apply(pd.to_numeric)
    except ValueError:
        raise ServiceError(
            "sent counts of homes that are not numbers", code="not_numbers"
        ) from None
    areas.insert(1, TOWN_COLUMN, town[TOWN_COLUMN].iloc[0])
    if is_by_number:
        homes = checks.check_against_households(areas)
        notes.warn(
            "census",
            f"{service.publisher}'s labels for the heating columns were not recognised, so their "
            f"known numbers were used: wood burners in 2023 are {counts['wood_burner_2023']}. The "
            f"counts fit the town's {homes:,} households, but compare them with Stats NZ's tables.",
            code="census_by_number",
        )
    checks.check_areas(areas, outline)
    if "wood_burner_2018" not in counts:
        notes.warn("census", f"{service.publisher} gave no counts for 2018.", code="one_census")
    return areas


def middle_of_burners(areas: gpd.GeoDataFrame) -> shapely.Point:
    """Where the smoke is made. An outline takes in farms and factories, so its middle is not it."""
    counts = areas.filter(["wood_burner_2023", "coal_burner_2023"]).clip(lower=0).sum(axis=1)
    xy = shapely.get_coordinates(areas.centroid)
    return shapely.Point(np.average(xy, axis=0, weights=counts if counts.any() else None))


def with_suburbs(client: Client, service: Service, areas: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """The areas with the name of the SA2 that each lies in, which the SA1 layer does not give."""
    suburbs = arcgis.fetch_shapes(client, service, shapely.box(*areas.total_bounds))
    joined = areas.set_geometry(areas.representative_point()).sjoin(suburbs, predicate="within")
    if joined.empty:
        raise ServiceError("has no SA2s there")
    return areas.assign(**{SUBURB_COLUMN: joined["name"].groupby(level=0).first()})


def heating_fields(
    aliases: Mapping[str, str], named: Mapping[str, str]
) -> tuple[dict[str, str], bool]:
    """The field for each of our headings, and whether any had to be taken by its known number.

    One that the user `named` comes first, and then the only one whose alias fits.
    """
    heating = {field: alias for field, alias in aliases.items() if _counts_heating(alias)}
    fitting, known = {}, {}
    for year, (count, category) in product(YEARS, _CATEGORIES.items()):
        heading = f"{count}_{year}"
        known[heading] = f"VAR_3_{_FIRST_NUMBERS[year] + _PLACES[count]}"
        fitting[heading] = [
            field
            for field, alias in heating.items()
            if _year_of(alias) == year and re.search(category, alias, re.IGNORECASE)
        ]
    fitting |= {heading: [field] for heading, field in named.items() if heading in known}
    chosen = {heading: fields[0] for heading, fields in fitting.items() if len(fields) == 1}
    doubts = [h for h in known if h not in chosen and (fitting[h] or h in _NEEDED)]
    if not doubts:
        return chosen, False
    # The numbers are believed only if they are all there, and no label says that they have moved.
    if all(field in aliases and field in (fitting[h] or [field]) for h, field in known.items()):
        return known, True
    which = f"{listed(fields)} all" if (fields := fitting[doubts[0]]) else "none"
    raise ServiceError(
        f"labels its columns in a way that leaves doubt ({which} could be {doubts[0]})",
        code="column_in_doubt",
    )


def _counts_heating(alias: str) -> bool:
    """'Fuel types used to heat dwellings' is another question about the same homes."""
    other = r"fuel type|percent|measure:(?!\s*count)|var2:\s*\w"
    return "heating" in alias.casefold() and not re.search(other, alias, re.IGNORECASE)


def _year_of(alias: str) -> int | None:
    years = set(re.findall(r"(?i)year:\s*(20\d\d)", alias) or re.findall(r"\b20\d\d\b", alias))
    return int(years.pop()) if len(years) == 1 else None


def _pick(towns: pd.DataFrame, name: str) -> tuple[object, str]:
    """The code and spelling of the one town with a name. Its code will do in place of that."""
    spellings = dict(zip(towns["code"].tolist(), towns["name"].astype("str"), strict=True))
    folded = {code: fold(spelling) for code, spelling in spellings.items()}
    wanted = fold(name)
    # Stats NZ tells namesakes apart as in "Waitangi (Far North District)".
    namesakes = [code for code, text in spellings.items() if fold(text.split("(")[0]) == wanted]
    codes = namesakes or [code for code in spellings if wanted in (folded[code], str(code))]
    if len(codes) == 1:
        return codes[0], spellings[codes[0]]
    if codes:
        choices = listed(f"{code} for {spellings[code]}" for code in codes)
        remedy = f"Give one's code in place of the name: {choices}."
        raise InputError(f"Several towns are named '{name}'.", remedy, code="namesakes")
    close = get_close_matches(wanted, set(folded.values()), n=4, cutoff=0.6)
    close += [text for text in folded.values() if wanted in text and text not in close]
    by_folded = {folded[code]: spelling for code, spelling in spellings.items()}
    nearest = f"Nearest in spelling: {listed(by_folded[text] for text in close[:6])}. "
    remedy = nearest * bool(close) + _NAME_A_TOWN
    raise InputError(f"Stats NZ has no town named '{name}'.", remedy, code="unknown_town")
