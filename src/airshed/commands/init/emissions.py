"""The [inventory] sections of a new study."""

from datetime import date
from pathlib import Path

from airshed.commands.init.draft import Draft
from airshed.errors import InputError, gathering
from airshed.inventory.drafting import Headings, draft_questions
from airshed.inventory.questions import AMOUNTS
from airshed.outputs.inputs.study_template import Block, Setting
from airshed.readers.inventory import read_activity
from airshed.readers.inventory.factors import factor_set_names
from airshed.readers.recognise import ROLES, Found
from airshed.readers.study_file import validate
from airshed.readers.tables import read_table
from airshed.settings import Limits
from airshed.study.inventory import InventorySection

_BORROWED_FACTORS = "dargaville-2023"
_BORROWED_KG = {"wood": 16.7, "coal": 6.7}
_BORROWED_FROM = (
    "Home heating from the census counts, with the fuel use, appliances and emission factors of "
    "another town. The kilograms are for an average winter day, from the Dargaville 2023 "
    "inventory (tables 3.3 and 3.4): 13.0 t of wood in 779 burners, and 0.02 t of coal in 3 homes. "
    "Put in your own figures before you quote any total."
)


def add_inventory(draft: Draft, census_fuels: list[str]) -> None:
    """Add a section for each table. With none for heating, offer it from the census."""
    sectors: set[str] = set()
    if totals := draft.offered("totals"):
        settings = draft.use(totals[0], totals, "totals")
        draft.blocks.append(Block("inventory", "Emissions already worked out.", settings))
        sectors |= set(totals[0].holds)
    bundled = factor_set_names()
    for role in ("heating", "survey", "traffic", "industry", "outdoor_burning"):
        sector = "heating" if role == "survey" else role
        if (offered := draft.offered(role)) and sector not in sectors:
            if isinstance(factors := _add_sector(draft, sector, offered, bundled), str):
                bundled = list(dict.fromkeys([factors, *bundled]))  # keep to one report
            sectors.add(sector)
    if draft.offered("survey") and not census_fuels:
        _ask_for_households(draft)
    if "heating" not in sectors and census_fuels:
        settings = [
            Setting("kg_per_household", {fuel: _BORROWED_KG[fuel] for fuel in census_fuels}),
            Setting("factors", _BORROWED_FACTORS, "`airshed factors` lists the bundled sets"),
        ]
        draft.blocks.append(Block("inventory.heating", _BORROWED_FROM, settings, used=not sectors))
        draft.steps.append(
            "The inventory has no home heating. To estimate it from the census counts, switch on "
            "[inventory.heating]."
            if sectors
            else "There is no inventory, so home heating is estimated from the census counts with "
            "Dargaville's fuel use, and other sources are left out. Read [inventory.heating], and "
            "put in your own figures if you have them."
        )
    elif not sectors:
        remark = "A table with the columns sector, pollutant and kg_per_day."
        draft.blocks.append(Block("inventory", remark, [Setting("totals", "totals.csv")], False))
        draft.steps.append("For maps and a ranking, name a table of emissions under [inventory].")


def _ask_for_households(draft: Draft) -> None:
    """With no census, nothing says how many homes a survey stands for."""
    households = Setting("households", 5000, "the town's own number", used=False)
    at = next(at for at, block in enumerate(draft.blocks) if block.heading.startswith("inventory"))
    if draft.blocks[at].heading != "inventory":
        draft.blocks.insert(at, Block("inventory", "The homes that the survey stands for."))
    draft.blocks[at].settings.append(households)
    draft.steps.append("Give the town's number of households under [inventory].")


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
            given = [
                str(entry.absolute() if isinstance(entry, Path) else entry) for entry in factors
            ]
            section: dict[str, object] = {key: chosen.path, "factors": given}
            if questions:
                others = {name: asked for name, asked in questions.items() if name}
                section["questions"] = {**questions[""], "appliances": others}
            read_activity(validate(InventorySection, {sector: section}, None), limits=Limits())
            break
    else:
        factors, problem = (
            (choices[-1], problems[-1]) if own and questions else (choices[0], problems[0])
        )
        draft.mend(problem)
    settings = draft.use(chosen, offered, key)
    for entry in factors:
        if entry in own:
            draft.used.append(own[entry])
        else:
            draft.steps.append(
                f"Check that the bundled factors '{entry}' suit {chosen.path.name}. See them "
                f"with: airshed factors {entry}"
            )
    remark = f"{ROLES[chosen.role].capitalize()}, and its emission factors."
    settings.append(Setting("factors", factors if len(factors) > 1 else factors[0]))
    if any("age_years" in asked for asked in questions.values()):
        settings.append(Setting("survey_year", date.today().year, "to turn ages into years", False))
    draft.blocks.append(Block(f"inventory.{sector}", remark, settings))
    _add_questions(draft, questions, chosen.path)
    return factors[0]


def _questions(survey: Path) -> dict[str, Headings]:
    """None are needed where the survey has our own headings."""
    table = read_table(survey)
    plain = table.find("source", "appliance") and table.find(*AMOUNTS, "kg_per_day")
    return {} if plain else draft_questions(table.cells)


def _add_questions(draft: Draft, questions: dict[str, Headings], survey: Path) -> None:
    for appliance, asked in questions.items():
        heading, remark = "inventory.heating.questions", "Which question is which."
        if appliance:
            heading, remark = f'{heading}.appliances."{appliance}"', ""
        draft.blocks.append(Block(heading, remark, [Setting(*pair) for pair in asked.items()]))
    if questions:
        draft.steps.append(
            f"The questions of {survey.name} were guessed from their wording. Check them under "
            "[inventory.heating.questions]."
        )
