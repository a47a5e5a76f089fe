"""The sections on how the results were computed, and on what they cannot show."""

from airshed.dispersion.settings import Dispersion
from airshed.outputs.report.model import Blocks, Bullets, Heading, Paragraph
from airshed.results import Results
from airshed.siting.result import Siting


def method_appendix(results: Results) -> Blocks:
    """A paragraph for each stage after the inventory, whose sections give their own methods."""
    stages = results.stages
    if stages.maps or results.weather is not None:
        yield Heading("Method")
    if stages.maps:
        yield Paragraph(
            "Each census area takes its share of a sector's emissions by that sector's rule. The "
            "share is spread over the area's roads or homes where they are mapped, and otherwise "
            "evenly. Each cell then takes exactly the part that lies within it."
        )
    if results.weather is not None:
        yield Paragraph(
            "Weather readings become hourly means in standard time, with direction averaged as a "
            "vector. Calm hours are kept. No official threshold "
            "defines a cold, low-wind hour, so the ones used here are settings of the study."
        )
    if stages.siting:
        yield from _dispersion(results.study.dispersion, results.weather is not None, stages.siting)
        yield from _chances(stages.siting, results.weather is not None)


def limits_section(results: Results) -> Blocks:
    """What a reader should not conclude."""
    stages = results.stages
    limits = []
    if stages.siting:
        night = results.study.dispersion.night
        limits += [
            "Scores rank places. They do not predict whether a standard is met.",
            "The model's pattern has been compared with a survey of sensors in only one New "
            "Zealand town, on level ground, and that survey also shaped the model.",
            "One wind applies to the whole area, and the main map takes the ground to be level. On "
            "still nights the wind in a valley or near the coast can differ within a kilometre, "
            "and smoke can pool in hollows.",
            "The scores include no background from outside the area, and no chemistry."
            if night
            else "Plumes do not rise or linger, and there is no inversion, background or "
            "chemistry.",
        ]
    if stages.maps:
        limits.append(
            "Within a sector and fuel, every home is taken to emit alike. Older burners and poorer "
            "wood are often clustered, and census counts age."
        )
    if stages.inventory:
        limits.append(
            "Emission factors are averages, and real burners vary widely about them. Natural "
            "sources such as sea salt and soil are not counted unless the study lists them."
        )
    if results.weather is not None:
        limits.append(
            "Anemometers stall in the lightest winds, so directions are least sure in the very "
            "hours that matter most."
        )
    if limits:
        yield Heading("Limits")
        yield Bullets(limits)


def _dispersion(plume: Dispersion, record: bool, siting: Siting) -> Blocks:
    yield Paragraph(
        "In each hour, every cell's winter emission, scaled for the hour of the day, "
        f"spreads as a Gaussian plume over flat ground, with the {plume.curves} curves of Briggs "
        f"(1973). Smoke is released at {plume.release_height_m:g} m, or from an industrial "
        f"source's own height, with an initial spread of {plume.initial_spread_m:g} m. It is "
        f"reflected by the ground and sampled at {plume.inlet_height_m:g} m. Stability follows the "
        "wind speed and the sun, as under a clear sky."
    )
    yield Paragraph(
        f"Winds below {plume.lowest_wind_ms:g} m/s are raised to that speed. A crosswind "
        f"turbulence of {plume.crosswind_turbulence_ms:g} m/s makes part of each plume meander all "
        "round the compass, the more so the lighter the wind. Hours with no direction spread "
        "evenly. A place's score is the sum over all cells, averaged over the cold, still hours."
    )
    if plume.night:
        yield Paragraph(
            _night(plume, record, siting.model.gridded.allocation.inventory.stacks is not None)
        )
    else:
        yield Paragraph(
            "This is the plume model, which leaves out the shallow, lingering air of winter "
            "nights. On one flat town it ranked places almost exactly as the US EPA's AERMOD did."
        )


def _night(night: Dispersion, record: bool, stacks: bool) -> str:
    spread = f" While it lingers it spreads at {night.spread_ms:g} m/s, as a random walk."
    cold = (
        f" Each day's home heating follows how far its mean temperature is below "
        f"{night.heating_below_c:g} °C (Grythe and others, 2019)."
    )
    rise = " A stack's plume rises with its heat and speed, by Briggs's formulas (US EPA, 1995)."
    return (
        f"In stable night air, smoke mixes through a layer no deeper than {night.layer_depth_m:g} "
        "m (McKendry and others, 2004). It lingers from hour to hour, with a half-life of "
        f"{night.half_life_hours:g} hours.{spread * bool(night.spread_ms)} Home heating rises and "
        f"falls smoothly through the day.{cold * record}{rise * stacks}"
    )


def _chances(siting: Siting, record: bool) -> Blocks:
    robustness, doubts = siting.options.robustness, siting.air.doubts
    resampled = (
        " Each draw also takes whole nights from the record at random, moves the census counts "
        "within their rounding, and moves each sector's total within its uncertainty."
    )
    turned = f" The winds are turned too, typically by {doubts.turn_deg:.0f}°."
    usual, error = robustness.model_error_percent, round(doubts.error_percent)
    widened = f" This study's doubts raise that to {error}%, by amounts that are judgements."
    yield Paragraph(
        f"The model is taken to be out by about {usual:g}% from one neighbourhood to the next, and "
        f"its contrasts may be too strong or too weak.{widened * (error > usual)} The town's true "
        f"air was drawn {robustness.draws:,} times with such errors.{resampled * record}"
        f"{turned * bool(doubts.turn_deg)} A place's chance is the share of draws in which its air "
        f"came within {robustness.margin_percent:g}% of the air at the modelled peak. Its range "
        "runs from the 10th to the 90th percentile of its share of each draw's worst "
        "neighbourhood."
    )
    if siting.air.corrected:
        yield Paragraph(
            "The sensors' readings update those same errors by Bayesian kriging (Rasmussen and "
            "Williams, 2006), which allows for the sensors' own errors."
        )
