"""The works that the report relies on."""

from collections.abc import Iterator

from airshed.inventory.result import Inventory
from airshed.outputs.figures.surfaces import is_from_stats_nz
from airshed.outputs.report.model import Blocks, Bullets, Heading
from airshed.readers.inventory.factors import factor_set_names, read_factor_set
from airshed.results import Results

_STANDARDS = (
    "Resource Management (National Environmental Standards for Air Quality) Regulations 2004."
)
_GUIDE = (
    "Ministry for the Environment. Good practice guide for air quality monitoring and data "
    "management, 2009."
)
_SITING = (
    _GUIDE,
    "AS/NZS 3580.1.1:2007. Methods for sampling and analysis of ambient air: guide to siting air "
    "monitoring equipment.",
    "Briggs, G. A. Diffusion estimation for small emissions, 1973.",
)
_NIGHT_LAYER = (
    "McKendry, I. G., Sturman, A. P. and Vergeiner, J. Vertical profiles of particulate matter "
    "size distributions during winter domestic burning in Christchurch, NZ. American "
    "Meteorological Society conference abstract, 2004."
)
_DEGREE_DAYS = (
    "Grythe, H. and others. The MetVed model. Atmospheric Chemistry and Physics 19, 10217, 2019."
)
_PLUME_RISE = (
    "US EPA. User's guide for the Industrial Source Complex (ISC3) dispersion models, volume 2, "
    "1995."
)
_SLOPE_FLOW = (
    "Mahrt, L. Momentum balance of gravity flows. Journal of the Atmospheric Sciences 39, 1982."
)
_KRIGING = "Rasmussen, C. E. and Williams, C. K. I. Gaussian processes for machine learning, 2006."
_CENSUS = "Stats NZ. Census of population and dwellings: counts of homes, and their boundaries."
_NEED = "Land, Air, Water Aotearoa (LAWA). Daily PM10 and PM2.5 at council monitors, 2016 to 2022."
_RECORD = (
    _GUIDE,
    "Land, Air, Water Aotearoa (LAWA). Draft guidance on air quality trends, January 2023.",
    "World Health Organization. Global air quality guidelines, 2021.",
)
_UNSOURCED_TOTALS = "The emission totals were supplied for this study, with no source stated."
_SETS_BY_CODE = {"hamilton_hours": "hamilton-2005"}  # the notes that assume a report's figures


def references_section(results: Results) -> Blocks:
    """The published factors and defaults, the rules, and the source of each method used."""
    if works := sorted({*_factor_reports(results), *_methods(results)}):
        yield Heading("References", numbered=False)
        yield Bullets(works)


def _methods(results: Results) -> Iterator[str]:
    stages, night = results.stages, results.study.dispersion.night
    if stages.inventory or stages.record:
        yield _STANDARDS
    if results.study.inventory and results.study.inventory.totals:
        yield results.study.report.totals_source or _UNSOURCED_TOTALS
    if stages.record:
        yield from _RECORD
    if stages.need and stages.need.grounds == "burners":
        yield _NEED
    if stages.maps and is_from_stats_nz(stages.town.id_column):
        yield _CENSUS
    if (siting := stages.siting) and stages.inventory:
        yield from _SITING
        used = {
            _NIGHT_LAYER: night,
            _DEGREE_DAYS: night and results.weather is not None,
            _PLUME_RISE: night and stages.inventory.stacks is not None,
            _SLOPE_FLOW: siting.air.hilly,
            _KRIGING: siting.air.corrected,
        }
        yield from (work for work, is_used in used.items() if is_used)


def _factor_reports(results: Results) -> Iterator[str]:
    inventory, projection = results.stages.inventory, results.stages.projection
    named = _factor_sets(inventory) if inventory else set()
    if projection and projection.mix_from:
        named |= {name for name in factor_set_names() if name in projection.mix_from}
    defaults = {_SETS_BY_CODE[note.code] for note in results.notes if note.code in _SETS_BY_CODE}
    for name in named | defaults:
        short = f" This report's tables call it '{name}'." * (name in named)
        yield read_factor_set(name).report + short


def _factor_sets(inventory: Inventory) -> set[str]:
    references = [] if inventory.factors is None else inventory.factors["reference"].unique()
    return {reference.partition(",")[0] for reference in references} & set(factor_set_names())
