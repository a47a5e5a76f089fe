"""The [inventory] sections of a new study."""

from pathlib import Path

from airshed.commands.init.draft import Draft
from airshed.errors import InputError, gathering
from airshed.outputs.inputs.study_template import Block, Setting
from airshed.readers.inventory import read_activity
from airshed.readers.inventory.factors import factor_set_names
from airshed.readers.recognise import ROLES, Found
from airshed.readers.study_file import validate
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


def _add_sector(draft: Draft, sector: str, offered: list[Found], bundled: list[str]) -> Path | str:
    """Use the first factors that cover the table: the user's own, else a bundled set."""
    chosen = offered[0]
    key = "survey" if chosen.role == "survey" else "activity"
    own: dict[Path | str, Found] = {found.path: found for found in draft.offered("factors")}
    choices = [*own, *bundled]
    problems: list[InputError] = []
    for factors in choices:
        with gathering(problems):
            given = factors.absolute() if isinstance(factors, Path) else factors
            data = {sector: {key: chosen.path, "factors": str(given)}}
            read_activity(validate(InventorySection, data, None), limits=Limits())
            break
    else:
        factors = choices[0]
        draft.mend(problems[0])
    settings = draft.use(chosen, offered, key)
    if factors in own:
        draft.used.append(own[factors])
    else:
        draft.steps.append(
            f"Check that the bundled factors '{factors}' suit {chosen.path.name}. See them with: "
            f"airshed factors {factors}"
        )
    remark = f"{ROLES[chosen.role].capitalize()}, and its emission factors."
    settings.append(Setting("factors", factors))
    draft.blocks.append(Block(f"inventory.{sector}", remark, settings))
    return factors
