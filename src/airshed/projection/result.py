"""What the projection hands to the outputs."""

from dataclasses import dataclass, field
from datetime import date

import pandas as pd

from airshed.projection.leaving import Leaving
from airshed.projection.rollback import Rollback
from airshed.projection.settings import ProjectionSettings

_SPRING = 9  # September


@dataclass(frozen=True, repr=False)
class Projection:
    """Winter days from the base year on, under each scenario.

    Attributes:
        emissions: `scenario`, `year`, `sector`, `source`, `pollutant`, `kg_per_day`. No subtotals.
        years: for each `scenario` and `year`: the `pollutant`'s `kg_per_day` and `cut_percent`,
            `solid_fuel_homes` and, with a rollback, `ug_m3`, `low_ug_m3`, `high_ug_m3` and
            `chance_met` (0 to 1), which allows for good and bad winters.
        outcomes: by `scenario`: the last year's `kg_per_day` and `cut_percent`; with a rollback,
            `year_met`, `earliest_year` and `latest_year` (blank for not by the last year) and the
            last `chance_met`; with a `record` too, its `outlook.Verdict` under that name; with a
            `site`, the last year's `worst_site`, `site_share_of_worst` and `site_still_worst`.
        homes: `scenario`, `year`, `appliance` and `homes`, with those that have left solid fuel.
        assumptions: each assumption in words, with a column for each scenario.
        shared_assumptions: sentences that hold for all scenarios.
        last_by_origin: the `pollutant`'s last year by scenario, for each (`area`, `sector`,
            `source`, `fuel`) of the inventory, whatever its homes have come to burn.
        mix_from, mix_set: as in `Stock`, whose mix of burners stands in for unnamed ones.
        site: what the decision favours.
        later_shares: by scenario, each of its places' share of the peak in the last year.
        record: the measured years, as `record.measured_years` gives them.
        instrument_years: those in which an instrument behind `record` changed, or seems to have.
        today: decides only which winters are spoken of as past.
    """

    settings: ProjectionSettings
    pollutant: str
    emissions: pd.DataFrame
    years: pd.DataFrame
    outcomes: pd.DataFrame
    homes: pd.DataFrame
    assumptions: pd.DataFrame
    shared_assumptions: list[str]
    last_by_origin: pd.DataFrame
    leaving: Leaving
    rollback: Rollback | None = None
    mix_from: str | None = None
    site: str | None = None
    later_shares: pd.DataFrame | None = None
    record: pd.DataFrame | None = None
    instrument_years: tuple[int, ...] = ()
    today: date = field(default_factory=date.today)
    mix_set: str | None = None

    @property
    def last_winter(self) -> int:
        """The latest winter that is over, by the calendar or by the record."""
        measured = () if self.record is None else self.record.index[self.record["complete"]]
        return max([self.today.year - (self.today.month < _SPRING), *measured])

    @property
    def cut_needed_percent(self) -> float | None:
        """The cut in emissions that brings the measured day to the standard."""
        return self.rollback.cut_needed_percent if self.rollback else None

    def __repr__(self) -> str:
        return f"<Projection to {self.settings.to_year}\n{self.outcomes.round(1)}>"
