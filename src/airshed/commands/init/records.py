"""The sections of a new study that name records: [weather] and [measurements]."""

from airshed.commands.init.draft import Draft
from airshed.errors import InputError, listed
from airshed.glossary import fold
from airshed.outputs.inputs.study_template import Setting
from airshed.readers.measurements import read_records
from airshed.readers.recognise import Found
from airshed.readers.weather import read_weather
from airshed.study.measurements import MeasurementsSection
from airshed.study.weather import WeatherSection
from airshed.weather.hourly import ESSENTIAL


def add_weather(draft: Draft) -> None:
    """Add the record. Files that merely share a folder may be from different stations."""
    draft.section, offered = "weather", draft.offered("weather")
    if offered and not _is_whole(offered):  # the temperature may be in the monitor's file
        offered += [one for one in draft.offered("measurements") if one.holds.keys() & ESSENTIAL]
    chosen = [found for found in offered if found.path in draft.named]
    if not _is_whole(chosen):
        chosen = [found for found in offered if draft.is_named_for_town(found)]
    if not _is_whole(chosen):
        is_doubtful = _are_mixed(offered) and any(f.path not in draft.named for f in offered)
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
        draft.advise(f"Check that the weather is from a station in or near {draft.town}.")
    elif _are_mixed(chosen):
        draft.advise("Check that the weather files are all from one station.")
    settings = [
        Setting("files", files),
        Setting("timezone", "+12:00", "of times that do not state one", used=False),
        Setting("stamp", "start", "if each time is the start of its period", used=False),
    ]
    if not any(found.role in ("areas", "polygons") for found in draft.used):
        settings.append(Setting("latitude", -43.5, "of the station, for sunrise", used=False))
        settings.append(Setting("longitude", 172.6, used=False))
    draft.add("weather", *settings)


def add_measurements(draft: Draft, has_areas: bool) -> None:
    """Add monitors' records. Areas pick a town's own monitors, and failing those its name does."""
    draft.section = "measurements"
    if not (offered := draft.offered("measurements")):
        return
    files, settings, towns = [found.path for found in offered], [draft.use_all(offered)], []
    try:
        records = read_records(MeasurementsSection(file=files), None)
        if records and "town" in records.places:
            towns = list(records.places["town"].dropna().unique())
    except InputError as error:
        draft.mend(error)
    if towns[1:] and not has_areas:
        own = [town for town in towns if fold(town) == fold(draft.town or "")]
        settings.append(Setting("where", {"town": (own or towns)[0]}, used=bool(own)))
        if not own:
            draft.advise(
                f"The record has {len(towns)} towns. For only one, set where under [measurements]."
            )
    draft.add("measurements", *settings)
    draft.advise(
        f"Check that {listed(file.name for file in files)} is from a council's monitor. Low-cost "
        "sensors cannot be set against the standard, and belong under [sensors]."
    )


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
            "different stations. For a ranking, set up [weather] with the files of one."
        )
    else:
        remark = "Switch on the heading, and one of the lines below it."
        settings = [
            Setting("files", ["wind.csv", "temperature.csv"]),
            Setting("stated", {"wind_from_deg": 90, "spread_deg": 25, "wind_speed_ms": 1.0}),
        ]
        step = "For a ranking, give a weather record or a stated wind under [weather]."
    draft.add("weather", *settings, remark=remark, used=False)
    draft.advise(step)
