"""The [weather] section of a new study."""

from collections.abc import Collection
from pathlib import Path

from airshed.commands.init.draft import Draft
from airshed.errors import InputError, listed
from airshed.outputs.inputs.study_template import Block, Setting
from airshed.readers.recognise import Found
from airshed.readers.weather import read_weather
from airshed.study.weather import WeatherSection
from airshed.weather.hourly import ESSENTIAL


def add_weather(draft: Draft, named_by_user: Collection[Path]) -> None:
    """Add the record. Files that merely share a folder may be from different stations."""
    offered = draft.offered("weather")
    if offered and not _is_whole(offered):  # the temperature may be in the monitor's file
        offered += [one for one in draft.offered("measurements") if one.holds.keys() & ESSENTIAL]
    chosen = [found for found in offered if found.path in named_by_user]
    if not _is_whole(chosen):
        chosen = [found for found in offered if draft.is_named_for_town(found)]
    if not _is_whole(chosen):
        is_doubtful = _are_mixed(offered) and any(f.path not in named_by_user for f in offered)
        chosen = [] if is_doubtful else offered
    if not chosen:
        _suggest(draft, offered)
        return
    draft.used += chosen
    files = [found.path for found in chosen]
    try:
        read_weather(WeatherSection(files=files))
    except InputError as error:
        draft.mend(error)
    if draft.town and not all(map(draft.is_named_for_town, chosen)):
        draft.steps.append(f"Check that the weather is from a station in or near {draft.town}.")
    elif _are_mixed(chosen):
        draft.steps.append("Check that the weather files are all from one station.")
    settings = [
        Setting("files", files),
        Setting("timezone", "+12:00", "of times that do not state one", used=False),
        Setting("stamp", "start", "if each time is the start of its period", used=False),
    ]
    if not any(found.role in ("areas", "polygons") for found in draft.used):
        settings.append(Setting("latitude", -43.5, "of the station, for sunrise", used=False))
        settings.append(Setting("longitude", 172.6, used=False))
    draft.blocks.append(Block("weather", "", settings))


def _is_whole(files: list[Found]) -> bool:
    return all(any(quantity in found.holds for found in files) for quantity in ESSENTIAL)


def _are_mixed(files: list[Found]) -> bool:
    """One station's downloads head each quantity alike."""
    return any(len({f.holds[q] for f in files if q in f.holds}) > 1 for q in ESSENTIAL)


def _suggest(draft: Draft, offered: list[Found]) -> None:
    if offered:
        remark = "Switch this on, and keep only the files of the one station that suits the town."
        settings = [Setting("files", [found.path for found in offered])]
        step = (
            f"No weather was used, as {listed(found.path.name for found in offered)} may be from "
            "different stations. For a ranking, switch on [weather] with the files of one."
        )
    else:
        remark = "Switch on the heading, and one of the lines below it."
        settings = [
            Setting("files", ["wind.csv", "temperature.csv"]),
            Setting("stated", {"wind_from_deg": 90, "spread_deg": 25, "wind_speed_ms": 1.0}),
        ]
        step = "For a ranking, give a weather record or a stated wind under [weather]."
    draft.blocks.append(Block("weather", remark, settings, used=False))
    draft.steps.append(step)
