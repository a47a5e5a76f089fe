"""The part on the lie of the land, which is a second opinion and does not set the order."""

from airshed.dispersion.hills import DRIFT_MS, VENTILATION
from airshed.outputs.report.model import Blocks, Heading, Paragraph, Pictures
from airshed.results import Stages
from airshed.spatial.terrain import SLOPE_RADIUS_M


def terrain_section(stages: Stages, pictures: Pictures) -> Blocks:
    """The map of relief and, if sites were ranked, the score that allows for it."""
    if stages.terrain is None:
        return
    yield Heading("Hills and hollows")
    yield Paragraph("On a still night cold air runs downhill, and carries smoke with it.")
    yield pictures.get("terrain")
    if stages.siting is None:
        return
    yield Paragraph(
        "The main map takes the ground to be level. For a second opinion, night smoke was made to "
        f"drift down the town's general slope at up to {DRIFT_MS:g} m/s (Mahrt, 1982). Hillsides "
        f"are better ventilated, so each score was then divided by 1 + {VENTILATION:g} × the mean "
        f"slope within {SLOPE_RADIUS_M} m. No measurement here tests this, so it counts in the "
        "chances but does not set the order."
    )
    yield pictures.get(f"exposure_{stages.siting.options.pollutant}_terrain")
