"""The [measurements] section of a new study."""

from airshed.commands.init.draft import Draft
from airshed.errors import InputError, listed
from airshed.glossary import fold
from airshed.outputs.inputs.study_template import Block, Setting
from airshed.readers.measurements import read_records
from airshed.study.measurements import MeasurementsSection


def add_measurements(draft: Draft, has_areas: bool) -> None:
    """Add monitors' records. Areas pick a town's own monitors, and failing those its name does."""
    if not (offered := draft.offered("measurements")):
        return
    draft.used += offered
    files, towns = [found.path for found in offered], []
    settings = [Setting("file", files if files[1:] else files[0])]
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
            draft.steps.append(
                f"The record has {len(towns)} towns. For only one, set where under [measurements]."
            )
    draft.blocks.append(Block("measurements", "", settings))
    draft.steps.append(
        f"Check that {listed(file.name for file in files)} is from a council's monitor. Low-cost "
        "sensors cannot be set against the standard, and belong under [sensors]."
    )
