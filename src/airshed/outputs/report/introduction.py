"""The section on what the study covers, and the rules that it speaks to."""

from airshed.errors import counted, listed
from airshed.glossary import POLLUTANTS, SECTORS
from airshed.inventory.names import sectors_among
from airshed.inventory.result import Inventory
from airshed.outputs.report.model import Blocks, Heading, Paragraph
from airshed.outputs.wording.basis import sectors_in_words
from airshed.outputs.wording.numbers import BLANK
from airshed.outputs.wording.terms import in_full
from airshed.results import Results
from airshed.siting.settings import Standard


def introduction_section(results: Results) -> Blocks:
    """Nothing for a study of winds alone, which its summary introduces."""
    study, inventory = results.study, results.stages.inventory
    if inventory is None:
        return
    if results.stages.siting:
        yield Heading("Background")
        yield Paragraph(_rules(study.standard, siting=True))
        return
    yield Heading("Introduction")
    yield Paragraph(
        "An emission inventory estimates how much of each pollutant is put into the air, by what, "
        "and when. It shows which sources matter most, and gives a base from which to judge "
        "change. It does not say what people breathe, which depends on the weather too."
    )
    yield Paragraph(_rules(study.standard, siting=False))
    yield Paragraph(_area(inventory), label="Area.")
    yield Paragraph(_sources(inventory), label="Sources.")
    yield Paragraph(_pollutants(inventory), label="Pollutants.")
    yield Paragraph(_periods(inventory), label="Periods.")


def _rules(standard: Standard, siting: bool) -> str:
    national, own = _limit(Standard()), _limit(standard)
    text = f"The National Environmental Standards for Air Quality (2004) limit PM10 to {national}."
    text += siting * (
        " They apply in the open air, where people are likely to be exposed (regulation 14). If a "
        "breach is likely, the council must monitor where concentrations are likely to be highest, "
        "or exceedances most frequent (regulation 15). This report estimates where that is by "
        "mapping the emissions and "
        "following them on the winds of cold, still hours. It paraphrases the regulations, and is "
        "not a legal finding."
    )
    return text + f" This study sets a limit of its own: {own}." * (own != national)


def _limit(standard: Standard) -> str:
    return (
        f"{standard.daily_limit_ug_m3:g} µg/m³ as a 24-hour mean, with "
        f"{counted(standard.exceedances_allowed, 'exceedance')} allowed in 12 months"
    )


def _area(inventory: Inventory) -> str:
    whole = inventory.whole_area
    sizes = [
        f"{size[whole]:,.0f} {unit}"
        for size, unit in [(inventory.area_ha, "hectares"), (inventory.households, "households")]
        if whole in size
    ]
    parts = [area for area in inventory.emissions["area"].unique() if area != whole]
    text = f"The study area has {listed(sizes)}." if sizes else "Its size was not stated."
    return text + f" Its sub-areas are {listed(parts, most=12)}." * (len(parts) > 1)


def _sources(inventory: Inventory) -> str:
    present = sectors_among(inventory.emissions["sector"].unique())
    absent = [sector for sector in SECTORS if sector not in {*present, "other"}]
    return (
        f"The inventory covers {sectors_in_words(present)}."
        + f" It leaves out {sectors_in_words(absent)}." * bool(absent)
        + " Its totals were worked out elsewhere, and are used as given." * (not inventory.activity)
    )


def _pollutants(inventory: Inventory) -> str:
    present = set(inventory.emissions["pollutant"].unique())
    names = (in_full(key) for key in POLLUTANTS if key in present)
    return (
        f"It estimates {listed(names, most=len(POLLUTANTS))}. In the tables a dash ({BLANK}) means "
        "not estimated, which is not the same as zero."
    )


def _periods(inventory: Inventory) -> str:
    text = "A winter day is the average day in July."
    worst = " On the worst-case day, every home that heats does so."
    return text + worst * bool((inventory.emissions["period"] == "worst_case").any())
