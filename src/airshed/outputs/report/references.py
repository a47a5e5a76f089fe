"""The works that the report relies on."""

from collections.abc import Iterator

from airshed.outputs.figures.surfaces import is_from_stats_nz
from airshed.outputs.report.model import Blocks, Bullets, Heading
from airshed.readers.inventory.factors import factor_set_names, read_factor_set
from airshed.results import Results

_LAWA = "Land, Air, Water Aotearoa (LAWA)"
_UNSOURCED_TOTALS = "The emission totals were supplied for this study, with no source stated."
_SETS_BY_CODE = {"hamilton_hours": "hamilton-2005"}  # the notes that assume a report's figures


def references_section(results: Results) -> Blocks:
    """The published factors and defaults, the rules, and the source of each method used."""
    if works := sorted({*_factor_reports(results), *_methods(results)}):
        yield Heading("References", numbered=False)
        yield Bullets(works)


def _methods(results: Results) -> Iterator[str]:
    stages, siting, inventory = results.stages, results.stages.siting, results.stages.inventory
    night = siting and results.study.dispersion.night
    if inventory or stages.record:
        yield (
            "Resource Management (National Environmental Standards for Air Quality) Regulations "
            "2004."
        )
    if results.study.inventory and results.study.inventory.totals:
        yield results.study.report.totals_source or _UNSOURCED_TOTALS
    if stages.maps and is_from_stats_nz(stages.town.id_column):
        yield "Stats NZ. Census of population and dwellings: counts of homes, and their boundaries."
    if stages.need and stages.need.grounds == "burners":
        yield f"{_LAWA}. Daily PM10 and PM2.5 at council monitors, 2016 to 2022."
    if stages.record:
        yield f"{_LAWA}. Draft guidance on air quality trends, January 2023."
        yield "World Health Organization. Global air quality guidelines, 2021."
    if siting or stages.record:
        yield (
            "Ministry for the Environment. Good practice guide for air quality monitoring and data "
            "management, 2009."
        )
    if siting:
        yield "Briggs, G. A. Diffusion estimation for small emissions, 1973."
        yield (
            "AS/NZS 3580.1.1:2007. Methods for sampling and analysis of ambient air: guide to "
            "siting air monitoring equipment."
        )
    if night:
        yield (
            "McKendry, I. G., Sturman, A. P. and Vergeiner, J. Vertical profiles of particulate "
            "matter size distributions during winter domestic burning in Christchurch, NZ. "
            "American Meteorological Society conference abstract, 2004."
        )
    if night and results.weather is not None:
        yield (
            "Grythe, H. and others. The MetVed model. Atmospheric Chemistry and Physics 19, 10217, "
            "2019."
        )
    if night and inventory and inventory.stacks is not None:
        yield (
            "US EPA. User's guide for the Industrial Source Complex (ISC3) dispersion models, "
            "volume 2, 1995."
        )
    if siting and siting.air.hilly:
        yield (
            "Mahrt, L. Momentum balance of gravity flows. Journal of the Atmospheric Sciences 39, "
            "1982."
        )
    if siting and siting.air.corrected:
        yield (
            "Rasmussen, C. E. and Williams, C. K. I. Gaussian processes for machine learning, 2006."
        )


def _factor_reports(results: Results) -> Iterator[str]:
    inventory, projection = results.stages.inventory, results.stages.projection
    cited = [] if inventory is None or inventory.factors is None else inventory.factors["report"]
    named = set(cited) & set(factor_set_names())
    if projection and projection.mix_set:
        named.add(projection.mix_set)
    defaults = {_SETS_BY_CODE[note.code] for note in results.notes if note.code in _SETS_BY_CODE}
    for name in named | defaults:
        short = f" This report's tables call it '{name}'." * (name in named)
        yield read_factor_set(name).report + short
