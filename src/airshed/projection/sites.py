"""Whether the chosen site is still the worst once the town's emissions have changed."""

import pandas as pd


def worst_sites(
    scores_ug_m3: pd.DataFrame,
    base_kg: pd.Series,
    last_kg: pd.DataFrame,
    site: str,
    tie_percent: float,
) -> pd.DataFrame:
    """By scenario: the `worst_site`, and whether `site` is level with it.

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
            "site_still_worst": share >= 1 - tie_percent / 100,
        }
    )
