"""The works that the report relies on."""

from airshed.inventory.result import Inventory
from airshed.outputs.report.model import Blocks, Bullets, Heading
from airshed.readers.inventory.factors import factor_set_names, read_factor_set
from airshed.results import Results

_STANDARDS = (
    "Resource Management (National Environmental Standards for Air Quality) Regulations 2004."
)
_SITING = (
    "AS/NZS 3580.1.1:2007. Methods for sampling and analysis of ambient air: guide to siting air "
    "monitoring equipment.",
    "Briggs, G. A. Diffusion estimation for small emissions, 1973.",
    "Ministry for the Environment. Good practice guide for air quality monitoring and data "
    "management, 2009.",
)
_DEFAULTS_FROM = {  # what the inventory's notes call a report whose figures they assume
    "Hamilton": "hamilton-2005",
    "Wainuiomata": "wainuiomata-upper-hutt-2006",
    "Dargaville": "dargaville-2023",
}


def references_section(results: Results) -> Blocks:
    """The published factors and defaults, the rules, and the sources of the model."""
    if (inventory := results.stages.inventory) is None:
        return
    assumed = " ".join(note.text for note in results.notes if note.kind == "assumed")
    names = _factor_sets(inventory)
    names |= {name for town, name in _DEFAULTS_FROM.items() if f"in {town} " in assumed}
    sets = [read_factor_set(name) for name in names]
    works = {f"{factors.report} Cited here as {factors.name}." for factors in sets}
    yield Heading("References", numbered=False)
    yield Bullets(sorted({_STANDARDS, *works, *(_SITING if results.stages.siting else ())}))


def _factor_sets(inventory: Inventory) -> set[str]:
    references = [] if inventory.factors is None else inventory.factors["reference"].unique()
    return {reference.partition(",")[0] for reference in references} & set(factor_set_names())
