"""A cohort model of stock turnover: how burners age, are banned and are replaced."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import pandas as pd

from airshed.inventory.appliances import COOKER, OPEN_FIRE, kind_of
from airshed.inventory.factors import Named
from airshed.projection.rules import NO_BURNER, USUAL, Rules
from airshed.projection.stock import ORIGIN, Stock, homes_once, solid_fuel

NEW_HOMES = "New homes"

_NEVER_WEAR_OUT = (OPEN_FIRE, COOKER)

Cohorts = dict[tuple[Named, int], float]  # the share of some homes with each appliance of each year


def burners_by_year(stock: Stock, rules: Rules) -> pd.DataFrame:
    """`homes` and `wood_kg` for each `ORIGIN`, `year`, `appliance` and what it `burns`.

    Homes that leave solid fuel stay in the table, under `NO_BURNER`. Those that do not comply heed
    no ban and no rule on what is installed, and keep their burners for longer.
    """
    scenario = rules.scenario
    defiant = scenario.non_compliance_percent / 100
    life_years = rules.life_years and rules.life_years + scenario.overrun_years
    unruled = replace(rules, bans=[], install={USUAL: 1.0}, life_years=life_years)
    new_homes = scenario.new_homes_per_year * (scenario.new_homes_with_burner_percent or 0) / 100
    rows, amounts = [], ["homes", "both", "wood_kg"]
    classes = stock.burners.groupby(["appliance", "burns", "first", "last"], sort=False)
    for share, obeyed in ((1 - defiant, rules), (defiant, unruled)):
        if not share:
            continue
        for (appliance, burns, first, last), alike in classes:
            spread = range(first, last + 1)
            cohorts = {((appliance, burns), year): share / len(spread) for year in spread}
            origins = alike[[*ORIGIN, "appliance", "burns", *amounts]].to_numpy().tolist()
            rows += [(*old, *new) for new in _followed(cohorts, obeyed) for old in origins]
        if new_homes:
            wood_kg = new_homes * stock.wood_kg_per_home
            built = ("", NEW_HOMES, "wood", NEW_HOMES, "wood", new_homes, 0, wood_kg)
            rows += [(*built, *new) for new in _followed({}, obeyed, arriving=share)]
    names = ["year", "appliance", "burns"]
    table = pd.DataFrame(rows, columns=[*ORIGIN, "had", "burnt", *amounts, *names, "share"])
    table[amounts] = table[amounts].mul(table["share"], axis="index").astype(float)
    table["homes"] -= table["both"].where(~_counts_shared_homes(table), 0)
    return table.groupby([*ORIGIN, *names], sort=False)[["homes", "wood_kg"]].sum().reset_index()


def _counts_shared_homes(table: pd.DataFrame) -> pd.Series:
    """Homes that burnt two fuels are counted once, with the fuel that more of them still burn."""
    fire = [table["area"], table["had"], table["year"]]
    burning = table["both"].where(table["appliance"] != NO_BURNER[0], 0)
    burning = burning.groupby([*fire, table["burnt"]]).transform("sum").round(6)
    ranked = table.assign(burning=burning).sort_values(["burning", "burnt"])  # wood wins a tie
    return table["burnt"] == ranked["burnt"].groupby(fire).transform("last").sort_index()


def _followed(
    cohorts: Cohorts, rules: Rules, arriving: float = 0.0
) -> Iterator[tuple[int, str, str, float]]:
    """Year by year, the share of some homes that has each appliance."""
    for year in rules.years:
        if year > rules.years.start:
            cohorts = _a_year_on(cohorts, rules, year)
            for new, share in rules.successors(None, year).items() if arriving else ():
                cohorts[new, year] += arriving * share
        shares: dict[Named, float] = defaultdict(float)
        for (appliance, _), share in cohorts.items():
            shares[appliance] += share
        yield from ((year, *appliance, share) for appliance, share in shares.items())


def _a_year_on(cohorts: Cohorts, rules: Rules, year: int) -> Cohorts:
    staying = rules.scenario.stay_percent / 100
    after: Cohorts = defaultdict(float)
    for (appliance, installed), before in cohorts.items():
        share = before * (1 - rules.market.leaving_percent.get(_fuel(appliance), 0) / 100)
        if share < before:
            after[NO_BURNER, 0] += before - share
        going = 0.0
        if rules.is_banned(appliance, installed, year):
            going = share
        elif _wears_out(appliance):
            going = share * rules.share_worn_out(installed, year)
        if going < share:
            after[appliance, installed] += share - going
        if going:
            after[NO_BURNER, 0] += going * (1 - staying)
            for new, part in rules.successors(appliance, year).items():
                after[new, year] += going * staying * part
    return after


@cache
def _fuel(appliance: Named) -> str:
    return "" if appliance == NO_BURNER else solid_fuel(appliance[1]) or ""


@cache
def _wears_out(appliance: Named) -> bool:
    return appliance != NO_BURNER and kind_of(*appliance) not in _NEVER_WEAR_OUT


def overdue_share(stock: Stock, rules: Rules) -> float:
    """The share of the base year's homes whose burner is past its life already."""
    burners = stock.burners
    if rules.life_years is None or not burners["homes"].sum():
        return 0.0
    years = rules.years.start - rules.life_years - burners["first"] + 1
    overdue = (years / (burners["last"] - burners["first"] + 1)).clip(0, 1)
    wears = list(map(_wears_out, zip(burners["appliance"], burners["burns"], strict=True)))
    return (homes_once(burners) * overdue)[wears].sum() / homes_once(burners).sum()
