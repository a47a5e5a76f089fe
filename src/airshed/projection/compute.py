"""From an inventory and its scenarios to each year's emissions."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError, gathering, listed, raise_all
from airshed.glossary import POLLUTANTS, SECTORS
from airshed.inventory.appliances import usual_name
from airshed.inventory.result import Inventory
from airshed.inventory.settings import Uncertainty
from airshed.projection import checks
from airshed.projection.assumptions import scenario_assumptions, shared_assumptions
from airshed.projection.lawful import lawful_burners
from airshed.projection.leaving import Leaving
from airshed.projection.outlook import YEARS_MET, outlook
from airshed.projection.result import Projection
from airshed.projection.rollback import Rollback
from airshed.projection.rules import NO_BURNER, Market, Rules, rules_of
from airshed.projection.settings import ProjectionSettings, Scenario
from airshed.projection.stock import ORIGIN, Stock, solid_fuel
from airshed.projection.turnover import NEW_HOMES, burners_by_year

_UNBURNT = ["pm10", "pm25", "co", "voc", "benzene", "bap"]  # what better burning lessens
_KEYS = ["scenario", "year", "sector", "source", "pollutant"]


def compute_projection(
    inventory: Inventory,
    stock: Stock,
    factors: pd.DataFrame,
    current_factors: pd.DataFrame,
    settings: ProjectionSettings,
    *,
    pollutant: str,
    leaving: Leaving,
    rollback: Rollback | None,
    record: pd.DataFrame | None,
    uncertainty: Uncertainty,
) -> Projection:
    """Follow every scenario. `current_factors` have the lawful burners that `factors` may lack."""
    base = inventory.emissions[inventory.emissions["period"] == "winter"]
    if not base.loc[base["pollutant"] == pollutant, "kg_per_day"].sum():
        raise InputError(
            f"The inventory has no {POLLUTANTS[pollutant]} on a winter day to project.",
            "Set pollutant to one that it has.",
            place="[projection]",
        )
    usual, g_kg = lawful_burners(factors, current_factors, settings)
    market = Market(factors, g_kg, usual, leaving.percent_per_year)
    rules: dict[str, Rules] = {}
    problems: list[InputError] = []
    for name, scenario in (settings.scenarios or {"No change": Scenario()}).items():
        with gathering(problems):
            rules[name] = rules_of(name, scenario, stock, market, settings)
    raise_all(problems)

    burners = {name: burners_by_year(stock, its) for name, its in rules.items()}
    base = base[base["pollutant"].isin(_followable(base, burners, rules, pollutant))]
    by_origin = _stacked(
        {name: _emissions(base, stock, burners[name], rules[name]) for name in rules}
    )
    named = by_origin.assign(source=by_origin["appliance"])
    emissions = named.groupby(_KEYS, sort=False)["kg_per_day"].sum().reset_index()
    emissions = _in_order(emissions, list(rules))
    homes = _stacked(burners).groupby(["scenario", "year", "appliance"], sort=False)["homes"].sum()
    homes = homes.reset_index()

    ranked = emissions[emissions["pollutant"] == pollutant]
    years, outcomes = _course(ranked, homes, settings, rollback, record, uncertainty)
    no_rules = rules_of("", Scenario(), stock, market, settings)
    anyway = _emissions(base, stock, burners_by_year(stock, no_rules), no_rules)
    anyway = anyway[anyway["pollutant"] == pollutant].groupby("year")["kg_per_day"].sum()
    checks.idle_rules(settings.scenarios, years, anyway, set(base["sector"]))
    checks.sudden_catch_up(rules, stock, outcomes)
    return Projection(
        settings=settings,
        pollutant=pollutant,
        emissions=emissions,
        years=years,
        outcomes=outcomes,
        homes=homes,
        assumptions=scenario_assumptions(rules, stock, pollutant),
        shared_assumptions=shared_assumptions(stock, settings, rollback, leaving),
        last_by_origin=_last_by_origin(by_origin[by_origin["pollutant"] == pollutant]),
        rollback=rollback,
        mix_from=stock.mix_from,
        mix_set=stock.mix_set,
        record=record,
        leaving=leaving,
    )


def _stacked(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tables, names=["scenario"]).reset_index("scenario").reset_index(drop=True)


def _in_order(emissions: pd.DataFrame, scenarios: list[str]) -> pd.DataFrame:
    order = {"scenario": scenarios, "sector": list(SECTORS), "pollutant": list(POLLUTANTS)}
    return emissions.sort_values(
        _KEYS, key=lambda key: key.map(order[key.name].index) if key.name in order else key
    ).reset_index(drop=True)


def _followable(
    base: pd.DataFrame, burners: Mapping[str, pd.DataFrame], rules: Mapping[str, Rules], ranked: str
) -> list[str]:
    """The pollutants for which every burner has a factor. Any other would seem to fall."""
    lacking: dict[str, str] = {}
    heated = set(base.loc[base["sector"] == "heating", "pollutant"])
    for name, table in burners.items():
        used = table[(table["wood_kg"] > 0) & (table["appliance"] != NO_BURNER[0])]
        appliances = pd.MultiIndex.from_frame(used[["appliance", "burns"]]).unique()
        grams = rules[name].grams.reindex(appliances)
        lacking |= {key: gaps.idxmax()[0] for key, gaps in grams.isna().items() if gaps.any()}
    lacking = {key: source for key, source in lacking.items() if key in heated}
    if ranked in lacking:
        raise InputError(
            f"'{lacking[ranked]}' has no factor for {POLLUTANTS[ranked]}.",
            "Add it to the factors.",
            place="[projection]",
        )
    if lacking:
        notes.left_out(
            "inventory",
            f"The projection leaves out {listed(map(POLLUTANTS.get, lacking), 9)}, for want of "
            f"factors for {listed(map(repr, dict.fromkeys(lacking.values())))}.",
            code="pollutant_not_followed",
        )
    return [key for key in POLLUTANTS if key not in lacking]


def _emissions(
    base: pd.DataFrame, stock: Stock, burners: pd.DataFrame, rules: Rules
) -> pd.DataFrame:
    """kg/day by `ORIGIN`, `sector`, `year`, `pollutant`, and the `appliance` or other source."""
    scenario, start = rules.scenario, rules.years.start
    # Totals may name their heating one way for PM10 and another for CO, so fuel decides too.
    solid = base["fuel"].map(solid_fuel).notna() & (base["sector"] == "heating")
    solid &= ~base["source"].map(usual_name).isin(["Gas", "Oil"]) & (not stock.burners.empty)

    steady = base[~solid].merge(pd.DataFrame({"year": rules.years}), how="cross")
    growth = steady["sector"].map(scenario.growth_percent_per_year).astype(float).fillna(0)
    scale = (1 + growth / 100) ** (steady["year"] - start)
    if scenario.outdoor_burning_ban_year:
        banned = steady["year"] >= max(scenario.outdoor_burning_ban_year, start + 1)
        banned &= steady["sector"] == "outdoor_burning"
        scale = scale.mask(banned, scale * scenario.non_compliance_percent / 100)
    steady = steady.assign(appliance=steady["source"], kg_per_day=steady["kg_per_day"] * scale)

    fires = burners[burners["appliance"] != NO_BURNER[0]].reset_index(drop=True)
    grams = rules.grams.reindex(pd.MultiIndex.from_frame(fires[["appliance", "burns"]]))
    kg = grams.reset_index(drop=True).mul(fires["wood_kg"] / 1000, axis="index")
    kg.loc[fires["year"] >= rules.start_year, _UNBURNT] *= 1 - scenario.better_burning_percent / 100
    # This is 1 for computed heating. Totals keep their own ratios of one pollutant to another.
    stated = base[solid].groupby("pollutant")["kg_per_day"].sum()
    modelled = kg.loc[fires["year"] == start, stated.index].sum()
    kg = kg[stated.index] * (stated / modelled).where(modelled > 0, 1)
    names = fires[[*ORIGIN, "year", "appliance"]].assign(sector="heating")
    burnt = names.join(kg).melt(list(names), var_name="pollutant", value_name="kg_per_day")
    return pd.concat([table for table in (burnt, steady[list(burnt)]) if len(table)])


def _course(
    emissions: pd.DataFrame,
    homes: pd.DataFrame,
    settings: ProjectionSettings,
    rollback: Rollback | None,
    record: pd.DataFrame | None,
    uncertainty: Uncertainty,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """One pollutant's totals year by year, and where each scenario ends."""
    burning = homes[homes["appliance"] != NO_BURNER[0]].groupby(["scenario", "year"])["homes"].sum()
    tables, outcomes, years = {}, {}, settings.years
    for name, rows in emissions.groupby("scenario", sort=False):
        kg = rows.pivot(index=["sector", "source"], columns="year", values="kg_per_day")
        kg = kg.reindex(columns=years).fillna(0)
        total = kg.sum().to_numpy()
        share = total / total[0]
        table = {"year": years, "kg_per_day": total, "cut_percent": 100 * (1 - share)}
        outcome = {key: table[key][-1] for key in ("kg_per_day", "cut_percent")}
        table["solid_fuel_homes"] = [burning.get((name, year), 0.0) for year in years]
        if rollback:
            columns, end = outlook(
                kg, rollback, record, uncertainty, settings.winter_spread_percent
            )
            table, outcome = table | columns, outcome | end
        tables[name], outcomes[name] = pd.DataFrame(table), outcome
    ends = pd.DataFrame.from_dict(outcomes, orient="index").rename_axis("scenario")
    return _stacked(tables), ends.astype(dict.fromkeys(YEARS_MET if rollback else (), "Int64"))


def _last_by_origin(emissions: pd.DataFrame) -> pd.DataFrame:
    """New homes are put where wood is burnt now, as nothing says where they will be built."""
    kg = emissions.groupby(["area", "sector", "source", "fuel", "scenario", "year"])["kg_per_day"]
    by_year = kg.sum().unstack("year", fill_value=0)
    first, last = (by_year.iloc[:, at].unstack("scenario", fill_value=0) for at in (0, -1))
    origins = last.index.to_frame()
    new = origins["source"] == NEW_HOMES
    wood = first.iloc[:, 0] * (
        (origins["sector"] == "heating") & (origins["fuel"].map(solid_fuel) == "wood")
    )
    if wood.sum():
        last = last + np.outer(wood / wood.sum(), last[new].sum())
    return last[~new]
