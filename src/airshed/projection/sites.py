"""Whether the chosen site is still the worst once the town's emissions have changed."""

from dataclasses import replace

import pandas as pd
import shapely

from airshed.projection.result import Projection
from airshed.siting.result import Siting
from airshed.spatial.allocation import SOURCE_KEYS

_WORST_PLACE = "today's worst place"


def with_site(projection: Projection, siting: Siting) -> Projection:
    """Set the decision's choice beside the other sites and monitors, in the last year."""
    choice, model, places = siting.decision.choice, siting.model, siting.evidence.places
    places = places[(places["kind"] != "worst") | (choice is not None and not choice.name)]
    if choice is None or len(places) < 2:
        return projection
    receptors = model.receptors(shapely.get_coordinates(places.geometry))
    by_layer = pd.DataFrame(receptors.means([model.case()])[0] * model.kg_per_day)
    # A survey of sensors may have corrected the scores, but not their shares by layer.
    scores = by_layer.mul(places["score"].to_numpy() / by_layer.sum(axis="columns"), axis="index")
    scores = scores.fillna(0).set_axis(places["name"].mask(places["kind"] == "worst", _WORST_PLACE))

    last_kg, sources = projection.last_by_origin, model.gridded.allocation.sources
    last_kg = last_kg[last_kg.any(axis="columns")]
    layers = sources.set_index(SOURCE_KEYS)["layer"].loc[last_kg.index]
    last_kg = last_kg.groupby(layers.to_numpy()).sum()
    site, margin_percent = choice.name or _WORST_PLACE, siting.options.robustness.margin_percent
    worst = worst_sites(scores, pd.Series(model.kg_per_day), last_kg, site, margin_percent)
    return replace(projection, outcomes=projection.outcomes.join(worst), site=site)


def worst_sites(
    scores_ug_m3: pd.DataFrame,
    base_kg: pd.Series,
    last_kg: pd.DataFrame,
    site: str,
    margin_percent: float,
) -> pd.DataFrame:
    """By scenario: the `worst_site`, and whether `site` is within the margin of it.

    A score is linear in the emission of each layer, so no dispersion is done again.

    Args:
        scores_ug_m3: sites, by name, by layers.
        base_kg: the emission of each layer behind those scores.
        last_kg: layers by scenarios.
    """
    change = last_kg.div(base_kg.where(base_kg > 0), axis="index")
    scores = scores_ug_m3 @ change.reindex(scores_ug_m3.columns).fillna(0)
    share = (scores.loc[[site]].max() / scores.max()).fillna(1)
    return pd.DataFrame(
        {
            "worst_site": scores.idxmax(),
            "site_share_of_worst": share,
            "site_still_worst": share >= 1 - margin_percent / 100,
        }
    )
