"""Choosing several places that together catch the most nights' peaks."""

import numpy as np
import pandas as pd

from airshed.siting.settings import Selection

CAUGHT_SHARE = 0.9  # a site catches a night if it has this share of the worst site's concentration


def network_from(
    choice: int | None, places: pd.DataFrame, nights: np.ndarray, selection: Selection
) -> pd.DataFrame:
    """The decision's choice, and the sites and monitors that would add most to it."""
    first = int(places["rank"].idxmin()) if choice is None else choice
    kept = (places["kind"] == "monitor") & places["meets_constraints"]
    usable = (places["contends"] | kept | (places.index == first)).to_numpy()
    xy = places[["easting", "northing"]].to_numpy()
    network = choose_network(nights, xy, usable, first, selection)
    members = places.loc[network.pop("site")].reset_index(drop=True)
    ranks = members["rank"].astype("Int64").where(members["kind"] == "site")
    return pd.concat([ranks, members["name"], network, members["kind"]], axis=1)


def choose_network(
    nights: np.ndarray, xy: np.ndarray, eligible: np.ndarray, first: int, selection: Selection
) -> pd.DataFrame:
    """Start with the first site, then keep adding the one that catches most nights still missed.

    `nights` is µg/m³ by (night, site). No two chosen sites are closer than `selection.apart_m`, and
    a site that would add nothing is not chosen. Each row gives `site`, and for the network up to
    that row `nights_caught` and `mean_share_of_peak`, both from 0 to 1.
    """
    peak = nights[:, eligible].max(axis=1, keepdims=True)
    share = np.divide(nights, peak, out=np.ones(nights.shape), where=peak > 0)
    held = np.zeros((len(nights), 1))
    free, site = eligible.copy(), first
    rows = []
    while True:
        held = np.maximum(held, share[:, [site]])
        rows.append((site, (held >= CAUGHT_SHARE).mean(), held.mean()))
        free &= (np.hypot(*(xy - xy[site]).T) >= selection.apart_m) & (share > held).any(axis=0)
        if len(rows) == selection.choose or not free.any():
            return pd.DataFrame(rows, columns=["site", "nights_caught", "mean_share_of_peak"])
        joined = np.maximum(held, share)
        # Nights caught come first; the mean share, always below 1, only breaks ties.
        merit = (joined >= CAUGHT_SHARE).sum(axis=0) + joined.mean(axis=0) / 2
        site = int(np.where(free, merit, -1).argmax())
