"""The appendix on what the run warned of and assumed, and on the data that it was given."""

from airshed.glossary import POLLUTANTS
from airshed.notes import Kind
from airshed.outputs.report.model import (
    Blocks,
    Bullets,
    Heading,
    Paragraph,
    Table,
    number_table,
)
from airshed.results import Results
from airshed.spatial.balance import winter_balance

_CHECKSUM_DIGITS = 12
_HEADINGS: dict[Kind, str] = {
    "warning": "Warnings",
    "assumed": "Assumed",
    "repaired": "Repaired",
    "left out": "Left out",
}


def provenance_appendix(results: Results) -> Blocks:
    """The notes of the run, the proof that no emission was lost, and the files themselves."""
    yield Heading("Notes and inputs")
    yield Paragraph(
        "These are the program's own notes, for whoever checks or repeats the study. Every setting "
        "that was used, defaults included, is in the file summary.json."
    )
    for kind, heading in _HEADINGS.items():
        if notes := [note for note in results.notes if note.kind == kind]:
            yield Heading(heading, 2)
            # A warning keeps its advice, since it should be acted on before signing.
            yield Bullets([note.text if kind == "warning" else note.finding for note in notes])
    yield Heading("Inputs", 2)
    if (balance := results.mass_balance) is not None:
        yield Paragraph(
            "For every pollutant and period, the emissions in the census areas and in the map's "
            "cells match the inventory to one part in a million.",
            label="Mass balance.",
        )
        table = winter_balance(balance, results.study.pollutant)
        if table is not None and len(table) > 2:
            yield number_table(f"Winter {POLLUTANTS[results.study.pollutant]}, in kg/day.", table)
    files = {(reading.role.capitalize(), reading.file): None for reading in results.readings}
    yield Table(
        "The files that were read, with the start of each one's SHA-256 checksum.",
        ["Role", "File", "Checksum"],
        [[role, file.name, results.checksums[file][:_CHECKSUM_DIGITS]] for role, file in files],
    )
