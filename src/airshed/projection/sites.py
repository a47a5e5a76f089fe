"""Whether the decision's choice is still good enough once the town's emissions have changed."""

from dataclasses import replace

import pandas as pd

from airshed.dispersion.exposure import mean_surface
from airshed.projection.result import Projection
from airshed.siting.air import Air
from airshed.siting.places import sensors_factors, shares_of
from airshed.siting.result import Siting
from airshed.siting.yardstick import highest_cells
from airshed.spatial.allocation import SOURCE_KEYS


def with_site(projection: Projection, siting: Siting) -> Projection:
    """Set each option beside the town's peak in the last year. The decision is taken as given."""
    if (choice := siting.decision.choice) is None:
        return projection
    model, places = siting.model, siting.places.sort_index()
    last_kg, sources = projection.last_by_origin, model.gridded.allocation.sources
    last_kg = last_kg[last_kg.any(axis="columns")]
    layers = sources.set_index(SOURCE_KEYS)["layer"].loc[last_kg.index]
    last_kg = last_kg.groupby(layers.to_numpy()).sum()
    last_kg = last_kg.reindex(range(len(model.kg_per_day)), fill_value=0.0)
    scores = later_scores(pd.DataFrame(siting.by_layer), pd.Series(model.kg_per_day), last_kg)
    scores = scores.mul(sensors_factors(places, siting.air), axis="index")
    shares = shares_of(scores, last_kg.apply(_later_peak_ug_m3, air=siting.air)).fillna(1)
    named = places["contends"] | (places["kind"] == "monitor") | places["chosen"]
    outcomes = pd.DataFrame(
        {
            "worst_site": scores[named].idxmax().map(places["name"]),
            "site_share_of_worst": shares.loc[choice.row],
            "site_still_worst": shares.loc[choice.row]
            >= siting.options.robustness.good_enough_share,
        }
    )
    return replace(
        projection,
        outcomes=projection.outcomes.join(outcomes),
        site=places["name"][choice.row],
        later_shares=shares.T,
    )


def _later_peak_ug_m3(kg_per_day: pd.Series, air: Air) -> float:
    """It is sought afresh, since a stack that grows may make a peak where there was none."""
    model, grid = air.model, air.model.gridded.grid
    surface = mean_surface(model.layers, kg_per_day.to_numpy(), model.plumes, model.episode)
    factors = (air.deciding.surface / air.flat.surface).fillna(0).to_numpy()
    constraints = air.yardstick.constraints
    peak = highest_cells(surface.to_numpy() * factors, grid, air.lived, constraints, 1)
    ug_m3 = model.receptors(peak).means([model.case()])[0] @ kg_per_day.to_numpy()
    return (ug_m3 * factors.ravel()[grid.cell_at(grid.position(peak))]).item()


def later_scores(
    by_layer_ug_m3: pd.DataFrame, base_kg: pd.Series, last_kg: pd.DataFrame
) -> pd.DataFrame:
    """Scores by (place, scenario). They are linear in each layer, so no dispersion is done again.

    Args:
        by_layer_ug_m3: places by layers.
        base_kg: the emission of each layer behind those scores.
        last_kg: layers by scenarios.
    """
    change = last_kg.div(base_kg.where(base_kg > 0), axis="index")
    return by_layer_ug_m3 @ change.reindex(by_layer_ug_m3.columns).fillna(0)
