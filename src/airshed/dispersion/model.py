"""A town's emissions under its weather. Later stages ask this, and know no plume."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
import xarray as xr
from scipy import sparse

from airshed import notes
from airshed.dispersion.exposure import mean_surface
from airshed.dispersion.footprints import Footprints
from airshed.dispersion.kernels import Plumes
from airshed.dispersion.polar import BEARINGS
from airshed.dispersion.receptors import Case, Receptors
from airshed.dispersion.rise import exit_of
from airshed.dispersion.settings import Dispersion
from airshed.dispersion.sources import Release, Sources
from airshed.dispersion.timing import with_heating_demand
from airshed.errors import listed
from airshed.reuse import reused
from airshed.spatial.gridding import GriddedEmissions
from airshed.weather.analysis import is_record

_INFLUENCE_M = 1_500
_INFLUENCE_CELLS = 60


@dataclass(frozen=True)
class Model:
    """Concentrations in µg/m³ at any points (`xy`, in the grid's CRS) and hours.

    Attributes:
        hours: those that are modelled, each of which has a wind speed.
        layers: each layer of the allocation, emitting 1 kg/day.
    """

    gridded: GriddedEmissions
    pollutant: str
    hours: pd.DataFrame
    dispersion: Dispersion
    layers: Sources

    @classmethod
    def of(
        cls,
        gridded: GriddedEmissions,
        pollutant: str,
        hours: pd.DataFrame,
        dispersion: Dispersion,
        months: Collection[int] | None = None,
    ) -> Self:
        """The model of the episodes, and of a record's other hours in `months` (default all)."""
        gridded.require(pollutant)
        hours = with_heating_demand(hours, dispersion).dropna(subset="wind_speed_ms")
        if is_record(hours) and months is not None:
            hours = hours[hours.index.month.isin(months) | hours["episode"]].sort_index()
        return cls(gridded, pollutant, hours, dispersion, Sources.of_layers(gridded))

    def __getstate__(self) -> dict[str, Any]:
        """A copy goes without the plumes, which are large and quickly worked out again."""
        return {name: value for name, value in vars(self).items() if name != "plumes"}

    def changed(self, **dispersion: Any) -> Self:
        """The same with other settings."""
        return replace(self, dispersion=self.dispersion.model_copy(update=dispersion))

    @cached_property
    def plumes(self) -> Plumes:
        shares = self.gridded.allocation.inventory.hourly_shares
        return Plumes.of(self.hours, self.gridded.grid, shares, self.dispersion)

    @cached_property
    def episode(self) -> np.ndarray:
        """Whether each hour is an episode."""
        return self.hours["episode"].to_numpy()

    @cached_property
    def kg_per_day(self) -> np.ndarray:
        """Each layer's emission on a winter day."""
        return self.gridded.allocation.kg_per_day[self.pollutant, "winter"].fillna(0).to_numpy()

    @property
    def sectors(self) -> list[str]:
        """The sectors in which the pollutant is estimated."""
        allocation = self.gridded.allocation
        estimated = allocation.kg_per_day[self.pollutant, "winter"].notna()
        return allocation.layers.loc[estimated, "sector"].unique().tolist()

    def case(self, chosen: np.ndarray | None = None, turn_deg: int = 0) -> Case:
        """For `Receptors.means`: the episodes or the chosen hours, with every wind turned."""
        return Case(self.plumes, self.episode if chosen is None else chosen, turn_deg)

    def receptors(self, xy: np.ndarray) -> Receptors:
        """The points, ready for any number of questions. Their sources are the layers."""
        return Receptors(self.layers, xy, len(self.plumes.classes.ranges_m), asked_again=True)

    def surface(self, chosen: np.ndarray | None = None) -> xr.DataArray:
        """By (y, x), the mean over the episodes or the chosen hours."""
        return mean_surface(self.layers, self.kg_per_day, self.plumes, self.case(chosen).chosen)

    def scores(self, xy: np.ndarray, chosen: np.ndarray | None = None) -> np.ndarray:
        """At each point, the mean over the episodes or the chosen hours."""
        return self.receptors(xy).means([self.case(chosen)])[0] @ self.kg_per_day

    def hourly(self, xy: np.ndarray) -> pd.DataFrame:
        """A row for each of the hours, and a column for each point."""
        each_hour = sparse.eye_array(len(self.hours), format="csr")
        sums = self.receptors(xy).sums(self.plumes, each_hour, self.kg_per_day)
        return pd.DataFrame(sum(sums.values()), self.hours.index)

    def fed_by(self, cells: np.ndarray, xy: np.ndarray) -> pd.DataFrame:
        """The `ug_m3` that some cells give each point, and their `bearing_deg` and `distance_m`.

        The true bearing is the mean, and the distance the median, weighted by what each cell gives.
        """
        ranges_m = self.plumes.classes.ranges_m
        receptors = Receptors(reused(Sources.only_in, self.layers, cells), xy, len(ranges_m))
        by_ring, by_bearing = receptors.origins(self.plumes, self.episode, self.kg_per_day)
        grid_deg = np.angle(by_bearing @ np.exp(1j * np.radians(np.arange(BEARINGS))), deg=True)
        total = by_ring.sum(axis=1)
        distance_m = [np.interp(row.sum() / 2, row.cumsum() - row / 2, ranges_m) for row in by_ring]
        bearing_deg = (grid_deg - self.gridded.grid.true_north_deg()) % 360
        origin = pd.DataFrame({"bearing_deg": bearing_deg, "distance_m": distance_m})
        return origin[total > 0].reindex(origin.index).assign(ug_m3=total)

    def influence(self, sector: str, xy: np.ndarray) -> sparse.csr_array:
        """Points by cells: the score from 1 kg/day in each cell within 1.5 km, or 60 cells."""
        grid = self.gridded.grid
        cells = min(int(_INFLUENCE_M / grid.cell_m) + 1, _INFLUENCE_CELLS)
        kernel = self.plumes.kernel(Release(sector), self.episode)
        footprint = Footprints(grid.cell_m, cells, cells).whole(kernel) / grid.cell_km2
        offsets = np.indices(footprint.shape).reshape(2, 1, -1) - cells
        row, column = grid.position(xy).astype(int).T[:, :, None] - offsets
        point, entry = np.nonzero(
            (row >= 0) & (row < grid.rows) & (column >= 0) & (column < grid.columns)
        )
        cell = row[point, entry] * grid.columns + column[point, entry]
        return sparse.csr_array((footprint.ravel()[entry], (point, cell)), (len(xy), grid.size))

    @property
    def stacks_with_assumed_rise(self) -> list[str]:
        """The names of the stacks that rise, but whose exits are not fully described."""
        layers = zip(self.gridded.allocation.layers["stack"], self.layers.releases, strict=True)
        return [
            name
            for name, release in layers
            if name and None in release and exit_of(release, self.dispersion)[0]
        ]


def tell_of_assumed_rise(model: Model) -> None:
    """Name the stacks whose rise rests on the defaults."""
    usual = model.dispersion
    if names := model.stacks_with_assumed_rise:
        notes.assumed(
            "sites",
            f"For the plume rise of {listed(names)}, whatever was not given was taken as an exit "
            f"speed of {usual.exit_speed_ms:g} m/s, a diameter of {usual.diameter_m:g} m and "
            f"{usual.exit_temperature_c:g} °C. Give exit_speed_ms = 0 for dust, or where the "
            "release height already includes the rise.",
            code="assumed_plume_rise",
        )
