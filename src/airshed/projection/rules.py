"""What a scenario bans and installs, found among the town's appliances."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from airshed import notes
from airshed.errors import InputError, suggest
from airshed.inventory import checks
from airshed.inventory.appliances import (
    ANY_YEAR,
    WOOD_BURNER,
    burns_nothing,
    holds,
    kind_of,
    split_years,
    usual_name,
    years_of,
)
from airshed.inventory.factors import Named, fuels_burnt_in, only_match
from airshed.inventory.names import fuel_key, fuels_named
from airshed.projection.lawful import smoke_of
from airshed.projection.settings import ProjectionSettings, Scenario
from airshed.projection.stock import Stock, solid_fuel, wood_kg_per_kg

NO_BURNER: Named = ("No solid fuel", "")
USUAL: Named = ("The usual new burner of the year", "")


@dataclass(frozen=True)
class Market:
    """What all scenarios share.

    Attributes:
        factors: the long table, in which a scenario's names are looked up.
        g_kg, usual: from `lawful_burners`.
        leaving_percent: of each fuel's homes, those that give it up each year unprompted.
    """

    factors: pd.DataFrame
    g_kg: pd.DataFrame
    usual: Mapping[int, Named]
    leaving_percent: Mapping[str, float]


@dataclass(frozen=True)
class Rules:
    """A scenario whose names have been found among the appliances.

    Attributes:
        install: the share of each appliance among those installed from `start_year`. `USUAL`
            stands for whichever the market sells in the year.
        bans: for each ban, the appliance, the years of installation and the first winter without.
        grams: as in `Stock`, with the appliances that may be installed.
        smoke: the particles from each of those, by which one is cleaner than another.
    """

    scenario: Scenario
    years: range
    start_year: int
    life_years: int | None
    market: Market
    install: Mapping[Named, float]
    bans: list[tuple[Named, tuple[float, float], int]]
    grams: pd.DataFrame
    smoke: Mapping[Named, float]

    def is_banned(self, appliance: Named, installed: int, year: int) -> bool:
        """Whether an appliance may no longer be used."""
        return any(
            name == appliance and year >= since and holds(span, (installed, installed))
            for name, span, since in self.bans
        )

    def share_worn_out(self, installed: int, year: int) -> float:
        """Burners that are overdue in the base year go evenly over the years of catching up."""
        if self.life_years is None or year < installed + self.life_years:
            return 0.0
        if installed + self.life_years > self.years.start:
            return 1.0
        return 1 / max(self.years.start + self.scenario.catch_up_years - year + 1, 1)

    def successors(self, old: Named | None, year: int) -> dict[Named, float]:
        """What takes an appliance's place. No home swaps one for a smokier one if it need not."""
        mix = self.install if year >= self.start_year else {USUAL: 1.0}
        sold = [(self.market.usual[year] if new == USUAL else new, mix[new]) for new in mix]
        allowed = [(new, share) for new, share in sold if not self.is_banned(new, year, year)]
        keeps = old is not None and not self.is_banned(old, year, year)
        shares: dict[Named, float] = defaultdict(float)
        for new, share in allowed:
            cleaner = old if keeps and old and self.smoke[old] < self.smoke[new] else new
            shares[cleaner] += share / sum(share for _, share in allowed)
        return shares or {NO_BURNER: 1.0}


def rules_of(
    name: str, scenario: Scenario, stock: Stock, market: Market, settings: ProjectionSettings
) -> Rules:
    """Find what a scenario bans and installs. A name that fits nothing is an error."""
    place = f'[projection.scenarios."{name}"]'
    factors, g_kg = market.factors, market.g_kg
    wide = g_kg.div([wood_kg_per_kg(fuel, settings) for _, fuel in g_kg.index], axis="index")
    grams = pd.concat([stock.grams, wide[~wide.index.isin(stock.grams.index)]])
    install: dict[Named, float] = defaultdict(float)
    percents = pd.Series(scenario.install or {WOOD_BURNER: 100}, dtype=float)
    for wanted, share in checks.as_shares(percents[percents > 0], f"install in '{name}'").items():
        install[_installable(wanted, factors, f"{place} install")] += share
    named = [new for new in install if new != USUAL]
    present = list(dict.fromkeys([*stock.grams.index, *market.usual.values(), *named]))
    bans = [
        (appliance, span, year)
        for banned, year in scenario.bans.items()
        for appliance, span in _banned(banned, present, factors, f"{place} bans").items()
    ]
    return Rules(
        scenario=scenario,
        years=settings.years,
        start_year=max(scenario.start_year or 0, settings.base_year + 1),
        life_years=scenario.burner_life_years,
        market=market,
        install=install,
        bans=bans,
        grams=grams.loc[present],
        smoke=smoke_of(grams).to_dict(),
    )


def _installable(wanted: str, factors: pd.DataFrame, place: str) -> Named:
    """'Wood burner' and 'Low-emission burner' are the year's usual class: no other is sold."""
    if kind_of(wanted) == WOOD_BURNER and not split_years(wanted)[1]:
        return USUAL
    if burns_nothing(wanted):
        remedy = "Give the homes that keep a fire as stay_percent."
        raise InputError(f"'{wanted}' burns nothing.", remedy, place=place, code="burns_nothing")
    fuel = "wood" if "wood" in fuels_burnt_in(wanted, factors) else ""
    return only_match(wanted, fuel, factors, place)


def _banned(
    banned: str, present: list[Named], factors: pd.DataFrame, place: str
) -> dict[Named, tuple[float, float]]:
    """A fuel, one of the inventory's classes, or a kind of appliance of some years or of all."""
    if fuel_key(banned) in ("wood", "coal", "pellets"):
        return {name: ANY_YEAR for name in present if solid_fuel(name[1]) == fuel_key(banned)}
    kind, years = kind_of(banned), years_of(banned)
    alike = [name for name in present if kind_of(*name) == kind]
    if fuels_named(banned) == {"coal"}:  # 'Coal burner' leaves the burning of wood alone
        alike = [name for name in alike if solid_fuel(name[1]) == "coal"]
    same = [name for name in alike if years_of(name[0]) == years]
    if not alike and not usual_name(banned) and not fuels_burnt_in(banned, factors):
        names = [*(source for source, _ in present), "wood", "coal"]
        raise InputError(
            f"'{banned}' is not an appliance.",
            suggest(banned, names),
            place=place,
            code="unknown_appliance",
        )
    if not alike:
        notes.warn(
            "inventory",
            f"The ban on '{banned}' changes nothing: the town has no such burner.",
            code="idle_ban",
        )
    if same and years != ANY_YEAR:
        return dict.fromkeys(same, ANY_YEAR)
    return dict.fromkeys(alike, years)
