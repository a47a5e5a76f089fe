"""The section on the lie of the land, which is a second opinion and not part of the ranking."""

import pandas as pd

from airshed.dispersion.hills import DRIFT_MS, VENTILATION
from airshed.errors import listed
from airshed.outputs.report.model import Blocks, Heading, Paragraph, Pictures, column_table
from airshed.outputs.report.ranking import SITE, SITES_SHOWN
from airshed.outputs.wording.numbers import metres, percent, rounded
from airshed.siting.result import Siting
from airshed.spatial.terrain import SLOPE_RADIUS_M


def terrain_section(siting: Siting | None, pictures: Pictures) -> Blocks:
    """The map of relief and, if sites were ranked, whether the hills change their order."""
    yield Heading("Hills and hollows")
    yield Paragraph(
        "On a still night cold air runs downhill and carries smoke with it. The map shows the "
        "lines that it is likely to follow, and the hollows where it may gather."
    )
    yield pictures.get("terrain")
    if siting is None:
        return
    rivals = siting.places[siting.places["contends"]]
    by_terrain = rivals["score_terrain_ug_m3"]
    yield Paragraph(
        "The ranking takes the ground to be flat. For a second opinion, night smoke was made to "
        f"drift down the town's general slope at up to {DRIFT_MS:g} m/s. Hillsides are better "
        f"ventilated, so each score was then divided by 1 + {VENTILATION:g} × the mean slope "
        f"within {SLOPE_RADIUS_M} m. No measurement here tests this, so it does not set the order."
    )
    yield Paragraph(_opinion(rivals, "terrain_disagrees" in siting.decision.doubts))
    yield pictures.get(f"exposure_{siting.options.pollutant}_terrain")
    ranks = by_terrain.rank(ascending=False, method="min").astype(int)
    yield column_table(
        "The leading sites on flat ground and on the real terrain.",
        rivals.assign(terrain_rank=ranks)[(rivals["rank"] <= SITES_SHOWN) | (ranks == 1)],
        SITE
        | {
            "score_ug_m3": ("Flat score (µg/m³)", rounded),
            "score_terrain_ug_m3": ("Terrain score (µg/m³)", rounded),
            "terrain_rank": ("Rank with terrain", str),
            "above_valley_floor_m": ("Above the valley floor", metres),
        },
    )


def _opinion(rivals: pd.DataFrame, disagrees: bool) -> str:
    scores = rivals["score_terrain_ug_m3"]
    if scores.idxmax() == rivals.index[0]:
        text = "The same site comes first with the terrain."
    else:
        text = (
            f"With the terrain, {rivals['name'][scores.idxmax()]} comes first, and the first site "
            f"on flat ground has {percent(scores.iloc[0] / scores.max())} of its score."
        )
    text += " The hills change the answer enough to make it less sure." * disagrees
    if len(low := rivals.head(SITES_SHOWN).query("in_hollow")):
        text += f" Smoke may pool at {listed(low['name'], most=4)}, which the scores leave out."
    return text
