"""The sections on what the run assumed, and on the data that it was given."""

import re

from airshed.notes import Kind
from airshed.outputs.report.model import (
    Blocks,
    Bullets,
    Heading,
    Paragraph,
    number_table,
    text_table,
)
from airshed.results import Results

_CHECKSUM_DIGITS = 12
# A last sentence such as "If it marks the start, set stamp under [weather].", which is for whoever
# runs the study and not for its readers.
_ADVICE = re.compile(r"(?<=\.) (?:(?!\. ).)* under \[[a-z_.]+\]\.$")
_HEADINGS: dict[Kind, str] = {"warning": "Warnings", "repaired": "Repaired", "left out": "Left out"}


def assumptions_section(results: Results) -> Blocks:
    """Every choice that was made on the user's behalf."""
    yield Heading("Assumptions")
    yield Paragraph(
        "Every setting that was used, defaults included, is in summary.json. The folder figures "
        "holds each figure with its table, and those that this report leaves out."
    )
    if assumed := _texts(results, "assumed"):
        yield Bullets(assumed)


def quality_section(results: Results) -> Blocks:
    """Warnings, repairs, omissions, data capture and the files themselves."""
    yield Heading("Data quality")
    told = {heading: _texts(results, kind) for kind, heading in _HEADINGS.items()}
    if not any(told.values()):
        yield Paragraph("The run gave no warning, and repaired or left out nothing.")
    for heading, texts in told.items():
        if texts:
            yield Heading(heading, 2)
            yield Bullets(texts)

    yield Heading("Inputs", 2)
    weather = results.stages.weather
    if weather and weather.data_capture is not None:
        capture = weather.data_capture.rename(str.capitalize).rename_axis("Season")
        capture.columns = ["Hours", "With wind (%)", "With temperature (%)"]
        yield number_table("Capture of weather data.", capture, totalled=False)
    files = {(reading.role.capitalize(), reading.file): None for reading in results.readings}
    yield text_table(
        "The files that were read, with the start of each one's SHA-256 checksum.",
        ["Role", "File", "Checksum"],
        ([role, file.name, results.checksums[file][:_CHECKSUM_DIGITS]] for role, file in files),
    )


def _texts(results: Results, kind: Kind) -> list[str]:
    """A warning keeps its advice on the study file, since it should be acted on before signing."""
    texts = [note.text for note in results.notes if note.kind == kind]
    return texts if kind == "warning" else [_ADVICE.sub("", text) for text in texts]
