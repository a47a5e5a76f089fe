"""The [inventory] sections of a new study."""

from datetime import date
from pathlib import Path
from typing import Any

from airshed.commands.init.draft import Draft
from airshed.errors import InputError, gathering
from airshed.glossary import MONTHS
from airshed.inventory.drafting import Headings, draft_questions
from airshed.inventory.questions import AMOUNTS
from airshed.outputs.inputs.study_template import Block, Setting
from airshed.readers.inventory import read_activity
from airshed.readers.inventory.factors import factor_set_names
from airshed.readers.recognise import Found
from airshed.readers.study_file import validate
from airshed.readers.tables import read_table
from airshed.study.inventory import InventorySection

_BORROWED_FACTORS = "dargaville-2023"
_BORROWED_KG = {"wood": 16.7, "coal": 6.7}
_BORROWED_FROM = (
    "Home heating from the census counts, with the fuel use, appliances and emission factors of "
    "another town. The kilograms are for an average winter day, from the Dargaville 2023 "
    "inventory (tables 3.3 and 3.4): 13.0 t of wood in 779 burners, and 0.02 t of coal in 3 homes. "
    "Put in your own figures before you quote any total."
)
# Figures that a report gives in its text, with invented values to show their form.
_NOT_IN_TABLES: dict[str, dict[str, Any]] = {
    "inventory": {"households": 5_000, "area_ha": 1_000},
    "heating": {
        "sample_size": 300,
        "months": dict(zip(MONTHS, (0, 0, 0, 15, 50, 90, 100, 90, 40, 15, 0, 0), strict=True)),
    },
    "traffic": {"vkt_per_day": 40_000, "regime": "urban"},
    "outdoor_burning": {"density_kg_m3": 100},
}


def add_inventory(draft: Draft, census_fuels: list[str]) -> None:
    """Add a section for each table. With none for heating, offer it from the census."""
    draft.section = "inventory"
    sectors: set[str] = set()
    settings = []
    if totals := draft.offered("totals"):
        settings = draft.use(totals[0], totals, "totals")
        sectors |= set(totals[0].holds)
    first = len(draft.blocks)
    bundled = factor_set_names()
    for role in ("heating", "survey", "traffic", "industry", "outdoor_burning"):
        sector = "heating" if role == "survey" else role
        if (offered := draft.offered(role)) and sector not in sectors:
            if isinstance(factors := _add_sector(draft, sector, offered, bundled), str):
                bundled = list(dict.fromkeys([factors, *bundled]))  # keep to one report
            sectors.add(sector)
    if draft.offered("survey") and not census_fuels:
        draft.advise("Give the town's number of households under [inventory].")
    if "heating" not in sectors and census_fuels:
        borrowed = (Setting(*pair) for pair in borrowed_heating(census_fuels).items())
        draft.add("inventory.heating", *borrowed, remark=_BORROWED_FROM, used=not sectors)
        draft.advise(
            "The inventory has no home heating. To estimate it from the census counts, set up "
            "[inventory.heating]."
            if sectors
            else "There is no inventory, so home heating is estimated from the census counts with "
            "Dargaville's fuel use, and other sources are left out. Read [inventory.heating], and "
            "put in your own figures if you have them."
        )
    elif not sectors:
        draft.add("inventory", Setting("totals", "totals.csv"), used=False)
        draft.advise("For maps and a ranking, name a table of emissions under [inventory].")
    if sectors:
        draft.blocks.insert(first, Block("inventory", "", settings + _offers("inventory")))
    if sectors and "traffic" not in sectors:
        traffic = [Setting("vkt_per_day", 40_000), Setting("factors", bundled[0])]
        draft.add("inventory.traffic", *traffic, used=False)
        draft.advise(
            "The inventory has no traffic. If you know how far vehicles travel in the town in a "
            "day, set up [inventory.traffic] and put that in."
        )


def borrowed_heating(fuels: list[str]) -> dict[str, Any]:
    """The keys of [inventory.heating] for a first estimate from the census counts."""
    return {
        "kg_per_household": {fuel: _BORROWED_KG[fuel] for fuel in fuels},
        "factors": _BORROWED_FACTORS,
    }


def _offers(section: str) -> list[Setting]:
    return [Setting(*pair, used=False) for pair in _NOT_IN_TABLES.get(section, {}).items()]


def _add_sector(draft: Draft, sector: str, offered: list[Found], bundled: list[str]) -> Path | str:
    """Use the first factors that cover the table: the user's own, else a bundled set."""
    chosen = offered[0]
    key = "survey" if chosen.role == "survey" else "activity"
    own: dict[Path | str, Found] = {found.path: found for found in draft.offered("factors")}
    questions = _questions(chosen.path) if key == "survey" else {}
    choices: list[list[Path | str]] = [[entry] for entry in (*own, *bundled)]
    choices += [[name, table] for name in bundled[:1] for table in own]
    problems: list[InputError] = []
    for factors in choices:
        with gathering(problems):
            section: dict[str, object] = {key: chosen.path, "factors": list(map(str, factors))}
            if questions:
                others = {name: asked for name, asked in questions.items() if name}
                section["questions"] = {**questions[""], "appliances": others}
            read_activity(validate(InventorySection, {sector: section}, None))
            break
    else:
        nearest = -1 if own and questions else 0  # a survey's own table mostly adds to a set
        factors = choices[nearest]
        draft.mend(problems[nearest])
    settings = draft.use(chosen, offered, key)
    for entry in factors:
        if entry in own:
            draft.used.append(own[entry])
        else:
            draft.advise(
                f"Check that the bundled factors '{entry}' suit {chosen.path.name}. See them "
                f"with: airshed factors {entry}"
            )
    settings.append(Setting("factors", factors if len(factors) > 1 else factors[0]))
    if any("age_years" in asked for asked in questions.values()):
        settings.append(Setting("survey_year", date.today().year, "to turn ages into years", False))
    if key == "activity":
        settings += _offers(sector)
    draft.add(f"inventory.{sector}", *settings)
    if key == "activity" and sector == "heating":
        draft.advise("For monthly and annual totals, give months under [inventory.heating].")
    _add_questions(draft, questions, chosen.path)
    return factors[0]


def _questions(survey: Path) -> dict[str, Headings]:
    """None are needed where the survey has our own headings."""
    table = read_table(survey)
    plain = table.find("source", "appliance") and table.find(*AMOUNTS, "kg_per_day")
    return {} if plain else draft_questions(table.cells)


def _add_questions(draft: Draft, questions: dict[str, Headings], survey: Path) -> None:
    for appliance, asked in questions.items():
        heading = "inventory.heating.questions" + f'.appliances."{appliance}"' * bool(appliance)
        draft.add(heading, *(Setting(*pair) for pair in asked.items()))
    if questions:
        draft.advise(
            f"The questions of {survey.name} were guessed from their wording. Check them under "
            "[inventory.heating.questions]."
        )
