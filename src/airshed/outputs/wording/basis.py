"""What an answer rests on: whose weather, and how much of the town's emissions."""

import re
from collections.abc import Mapping

import pandas as pd

from airshed.errors import counted, listed
from airshed.glossary import POLLUTANTS, SECTORS, compass_word
from airshed.inventory.result import Inventory
from airshed.outputs.wording.numbers import percent, rounded
from airshed.results import Results, Weather
from airshed.study import Study
from airshed.study.inventory import InventorySection
from airshed.weather.analysis import describe_wind
from airshed.weather.station import FAR_KM, centre_of, distance_km

_MAJOR_SECTORS = ("heating", "traffic")  # every town has them


def town_name(study: Study) -> str:
    """The study's name as a place: 'Timaru' for 'Timaru 2024'."""
    named = "name" in study.model_fields_set
    return re.sub(r",? (19|20)\d\d$", "", study.name) if named else "the study area"


def weather_basis(results: Results, weather: Weather) -> str:
    """The station, its distance and its years, or that there is no record."""
    if results.study.weather and (stated := results.study.weather.stated):
        return (
            "No weather record was used: the wind on cold nights was taken to be from the "
            f"{compass_word(stated.wind_from_deg)} at {stated.wind_speed_ms:g} m/s."
        )
    episodes = weather.hours.index[weather.hours["episode"]]
    return (
        f"The weather is {counted(weather.wind.nights or 0, 'night')} with cold, still hours "
        f"{_years(episodes)}, from {station_in_words(results, weather)}."
    )


def weather_in_words(results: Results, weather: Weather) -> str:
    """`weather_basis`, and the wind that the record shows."""
    wind = f"In cold, still hours the wind was {describe_wind(weather.wind)}."
    return f"{weather_basis(results, weather)} {wind * bool(weather.wind.hours)}"


def lacks_local_wind(results: Results, weather: Weather) -> bool:
    """Whether the wind is stated, or from too far away to be the town's."""
    return weather.wind.hours is None or (_from_middle_km(results, weather) or 0) > FAR_KM


def station_in_words(results: Results, weather: Weather) -> str:
    """As in 'the Rangiora station, 9.8 km from the middle of the study area'."""
    name = weather.station_name
    if results.study.weather and results.study.weather.station_kind == "model":
        return f"{name or 'a service'}'s weather model, and not from a station"
    station = f"the {name} station" if name else "a weather station"
    if weather.station is None:
        return f"{station}, whose position is not known"
    if (apart_km := _from_middle_km(results, weather)) is None:
        return station
    distance = f"{apart_km:,.{int(apart_km < 10)}f} km"
    return f"{station}{',' * bool(name)} {distance} from the middle of the study area"


def _from_middle_km(results: Results, weather: Weather) -> float | None:
    """How far the weather station is from the middle of the areas, if both are known."""
    areas = results.stages.town.areas
    if weather.station is None or areas is None:
        return None
    return distance_km(weather.station, centre_of(areas))


def emissions_basis(inventory: Inventory, pollutant: str) -> str:
    """The winter total and its largest sector, and what it leaves out."""
    label, kg_per_day = POLLUTANTS[pollutant], kg_by_sector(inventory, pollutant, "winter")
    if not kg_per_day.sum() > 0:
        return f"The inventory has no {label} for a winter day."
    total = f"{rounded(kg_per_day.sum())} kg of {label}"
    largest = SECTORS[kg_per_day.idxmax()].lower()
    text = f"Only {largest} is counted: {total} on an average winter day."
    if len(kg_per_day) > 1:
        share = percent(kg_per_day.max() / kg_per_day.sum())
        text = f"An average winter day puts {total} into the air, {share} of it from {largest}."
    if lacking := lacking_sectors(inventory, pollutant):
        text += f" That total is partial: it lacks {sectors_in_words(lacking)}."
    elif absent := [key for key in SECTORS if key not in {*kg_per_day.index, "other"}]:
        text += f" That leaves out {sectors_in_words(absent)}."
    return text


def emissions_origin(inventory: Inventory, section: InventorySection | None) -> str | None:
    """Where the figures for home heating come from, and above all whether they are borrowed."""
    if section is None:
        return None
    if not inventory.activity:
        return "These emissions were supplied as totals, and not worked out here."
    if section.heating is None or section.heating.kg_per_household is None:
        asked = inventory.homes_asked
        return f"Home heating is from a survey of {asked:,} households." if asked else None
    if not any(isinstance(entry, str) for entry in section.heating.factors):
        return "The fuel that each home burns is assumed, not surveyed."
    return (
        "The census gives the homes with fires, but their fuel use is assumed and their kinds of "
        "burner are borrowed from another town."
    )


def lacking_sectors(inventory: Inventory, pollutant: str, period: str = "winter") -> list[str]:
    """Every sector that a partial total lacks, or none if it is not partial.

    A total is partial for want of a major sector, or of one that other totals count.
    """
    sectors, pollutants, periods = (
        inventory.emissions[key].to_numpy() for key in ("sector", "pollutant", "period")
    )
    present = set(sectors[(pollutants == pollutant) & (periods == period)])
    expected = {*_MAJOR_SECTORS, *sectors} - {"other"}
    absent = [sector for sector in SECTORS if sector not in {*present, "other"}]
    return absent if expected - present else []


def partial_totals(lacking: Mapping[str, list[str]]) -> str:
    """As in 'NOx and CO lack home heating.', for each set of sectors that some totals lack."""
    alike: dict[str, list[str]] = {}
    for total, sectors in lacking.items():
        if sectors:
            alike.setdefault(sectors_in_words(sectors), []).append(total)
    return " ".join(
        f"{listed(totals, most=len(totals))} {'lack' if totals[1:] else 'lacks'} {sectors}."
        for sectors, totals in alike.items()
    )


def sectors_in_words(sectors: list[str]) -> str:
    """As in 'home heating and traffic'."""
    return listed(SECTORS[sector].lower() for sector in sectors)


def kg_by_sector(inventory: Inventory, pollutant: str, period: str) -> pd.Series:
    """kg/day from each sector for which it was estimated."""
    rows = inventory.emissions
    rows = rows[(rows["pollutant"] == pollutant) & (rows["period"] == period)]
    return rows.groupby("sector")["kg_per_day"].sum()


def _years(times: pd.DatetimeIndex) -> str:
    first, last = times[0], times[-1]
    if first.year != last.year:
        years = times.year.unique()
        unbroken = len(years) == last.year - first.year + 1 > 2
        return f"in {first.year} to {last.year}" if unbroken else f"in {listed(years)}"
    months = f"{first:%B}" if first.month == last.month else f"{first:%B} to {last:%B}"
    return f"in {months} {first.year}"
