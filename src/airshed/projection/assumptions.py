"""What a projection takes for granted, in words. No published source gives these shares."""

from collections.abc import Mapping

import pandas as pd

from airshed.errors import listed
from airshed.glossary import SECTORS
from airshed.projection.leaving import Leaving
from airshed.projection.rollback import Rollback
from airshed.projection.rules import USUAL, Rules
from airshed.projection.settings import ProjectionSettings
from airshed.projection.stock import Stock
from airshed.projection.turnover import overdue_share


def scenario_assumptions(rules: Mapping[str, Rules], stock: Stock, pollutant: str) -> pd.DataFrame:
    """A row for each setting, whether it was stated or not, and a column for each scenario."""
    columns = {name: _settings(its, stock, pollutant) for name, its in rules.items()}
    return pd.DataFrame(columns).rename_axis("Assumption")


def shared_assumptions(
    stock: Stock, settings: ProjectionSettings, rollback: Rollback | None, leaving: Leaving
) -> list[str]:
    """Sentences that hold for every scenario."""
    fuels = {"coal": settings.wood_kg_per_kg_coal, "pellets": settings.wood_kg_per_kg_pellets}
    sentences = [
        "Burners were installed evenly over the years of their age class, or of the band that a "
        f"survey gives. A class with no first year, or a burner of no known age, spans "
        f"{settings.age_span_years} years.",
        leaving.in_words,
        "Open fires and cookers do not wear out. Gas and oil stay as they are.",
        "A home that changes its burner burns as much as before, with "
        + listed(f"{kg:g} kg of wood for 1 kg of {fuel}" for fuel, kg in fuels.items())
        + ". It keeps its kind of burner if that is cleaner than the one on offer.",
        f"A new home with a burner, or one that the inventory does not count, burns "
        f"{stock.wood_kg_per_home:.3g} kg of wood on a winter day.",
    ]
    if stock.mix_from:
        sentences.insert(0, f"The totals name no burners, so the mix is that of {stock.mix_from}.")
    if rollback:
        sentences.append(
            f"Of the measured day, {rollback.background_ug_m3:g} µg/m³ is background. The rest "
            "follows the town's total emission, whatever its source and place, in the same weather."
        )
        sentences.append(
            f"The day that decides compliance varies by {settings.winter_spread_percent:g}% from "
            "winter to winter (one standard deviation)."
        )
    return sentences


def _settings(rules: Rules, stock: Stock, pollutant: str) -> dict[str, str]:
    scenario, first = rules.scenario, rules.years.start + 1
    overdue, last = overdue_share(stock, rules), first + scenario.catch_up_years - 1
    when = f"in {first}" if last == first else f"from {first} to {last}"
    going = f"{overdue:.0%} of homes with fires; they go {when}"

    def named(new: tuple[str, str]) -> str:
        if new != USUAL:
            return f"{new[0]} ({rules.market.g_kg[pollutant][new]:.3g} g/kg)"
        usual = rules.market.usual
        changes = [year for year in usual if usual[year] != usual.get(year - 1)]
        return ", then ".join(named(usual[at]) + f" from {at}" * (at > first) for at in changes)

    installed = listed(
        f"{share:.0%} " * (share < 1) + named(new) for new, share in rules.install.items()
    )
    if scenario.install and rules.start_year > first:
        installed = f"{named(USUAL)}; from {rules.start_year}, {installed}"
    bans = listed(f"{banned} from {year}" for banned, year in scenario.bans.items())
    growth = scenario.growth_percent_per_year.items()
    defiant, better = scenario.non_compliance_percent, scenario.better_burning_percent
    late = f", who keep burners {scenario.overrun_years} years longer" * bool(rules.life_years)
    built, burning = scenario.new_homes_per_year, scenario.new_homes_with_burner_percent
    outdoor = scenario.outdoor_burning_ban_year
    return {
        "Burner life": f"{rules.life_years} years" if rules.life_years else "No limit",
        "Burners already past it": going if overdue else "None",
        "Bans": bans or "None",
        "Installed": installed,
        "Homes that stay with solid fuel when a burner goes": f"{scenario.stay_percent:g}%",
        "New homes": f"{built:g} a year, {burning:g}% with burners" if built else "None",
        "Homes that do not comply": f"{defiant:g}%{late}" if defiant else "None",
        "Cut from better burning": f"{better:g}% from {rules.start_year}" if better else "None",
        "Outdoor burning": f"Banned from {outdoor}" if outdoor else "Allowed",
        "Growth a year": listed(f"{SECTORS[key].lower()} {rate:+g}%" for key, rate in growth)
        or "None",
    }
