"""The survey's plan, the model beside the sensors, and the corrected maps."""

from collections.abc import Iterator

import geopandas as gpd
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from airshed.glossary import POLLUTANTS
from airshed.outputs.figures.colours import EXPOSURE_RAMP, classes_for, round_step
from airshed.outputs.figures.drawing import Drawing, new_chart
from airshed.outputs.figures.marks import mark_sites
from airshed.outputs.figures.scene import Scene
from airshed.outputs.figures.style import ACCENT, FAILING, GREEN, INK, MUTED, STAR
from airshed.outputs.figures.surfaces import Surface, to_the_edge
from airshed.outputs.figures.town_map import TownMap
from airshed.results import Stages
from airshed.sensors.comparison import SensorComparison
from airshed.sensors.validation import scaled_model
from airshed.siting.result import Siting

_PURPOSES = {
    "existing monitor": ("Beside a monitor", "s", GREEN),
    "rival site": ("At a rival site", "o", ACCENT),
    "other site": ("At another site", "o", "#9ecae1"),
    "modelled peak": ("At the modelled peak", "D", STAR),
    "hollow": ("In a hollow", "v", "#e8641b"),
    "clean ground": ("On clean ground", "^", "white"),
    "fills a gap": ("Filling a gap", "o", "white"),
}
_RESIDUAL_COLOURS = ("#2166ac", "#92c5de", "white", "#f4a582", "#b2182b")
_DOUBT_RAMP = ("#ffffff", "#c6dbef", "#6b93c0")


def drawings(stages: Stages, scene: Scene) -> Iterator[Drawing]:
    """The plan's map, and whatever the survey's readings allow."""
    if stages.survey_plan is not None:
        yield Drawing(
            "survey_plan",
            "where to put the sensors",
            "The planned sensors, over the score.",
            plan_map(stages.survey_plan, scene),
            footnotes=(scene.credit,),
        )
    if (survey := stages.sensors) is None:
        return
    label, blur_m = POLLUTANTS[survey.measured.pollutant], survey.measured.blur_m
    footnotes = (f"Sensors are blurred to {blur_m:g} m squares." if blur_m else None, scene.credit)
    yield Drawing(
        "sensors_scatter",
        f"measured {label} and the model",
        "Each dot is a sensor. The solid line is a background plus the scaled model, and on a "
        "dotted line the two values are equal.",
        scatter_chart(survey),
    )
    yield Drawing(
        "sensors_residuals",
        f"{label} that the model does not explain",
        "Each sensor's reading less the background and the scaled model. A cluster of one colour "
        "points to something that the model lacks.",
        residual_map(survey.sensors, scene),
        footnotes=footnotes,
    )
    if survey.surface is None or stages.siting is None:
        return
    source = f"{label} from the model, corrected by the sensors, over {survey.period}."
    mean, deviation = (survey.surface[name].to_numpy() for name in ("corrected", "deviation"))
    doubt = "More sensors would help most where this is dark and the corrected score is high."
    for name, quantity, values, ramp, caption in [
        ("corrected", "Corrected", mean, EXPOSURE_RAMP, source),
        ("corrected_uncertainty", "Standard deviation", deviation, _DOUBT_RAMP, doubt),
    ]:
        title = f"{'' if values is mean else 'the doubt in '}corrected {label}"
        classes = classes_for(values, ramp)
        surface = Surface(name, title, quantity, "µg/m³", to_the_edge(values), classes, True)
        figure = corrected_map(surface, survey.sensors, stages.siting, scene)
        yield Drawing(name, title, caption, figure, footnotes=footnotes)


def plan_map(plan: gpd.GeoDataFrame, scene: Scene) -> Figure:
    """Each sensor by its first purpose, with its name."""
    town_map = TownMap(scene, include=plan.geometry, height_in=4.3)
    town_map.surface(scene.surfaces[0])
    purposes = plan["purpose"].str.partition(";")[0]
    for purpose, (label, marker, colour) in _PURPOSES.items():
        town_map.points(plan.geometry[purposes == purpose], label, marker, colour, 6.5)
    town_map.name(plan.geometry, plan["name"], bold=True)
    return town_map.finish(near=plan.geometry)


def scatter_chart(survey: SensorComparison) -> Figure:
    """Measured against modelled and, if there was a check, against the left-out predictions."""
    sensors = survey.sensors.dropna(subset="measured_ug_m3")
    figure = new_chart(2.9)
    modelled, *others = figure.subplots(1, 2 if survey.validation else 1, squeeze=False)[0]
    _dots(modelled, sensors, "modelled_ug_m3", f"Modelled {POLLUTANTS[survey.pollutant]}, µg/m³")
    if survey.places > 2:
        background_ug_m3, factor = scaled_model(sensors)
        modelled.axline((0, background_ug_m3), slope=factor, color=MUTED, linewidth=0.9)
    if survey.rank_correlation is not None:
        modelled.set_title(f"The model: rank correlation {survey.rank_correlation:.2f}")
    if survey.validation:
        _dots(others[0], sensors, "left_out_ug_m3", "Predicted without that sensor, µg/m³")
        error = survey.validation.errors_ug_m3["corrected"]
        others[0].set_title(f"The correction: error {error:.1f} µg/m³")
    return figure


def residual_map(sensors: gpd.GeoDataFrame, scene: Scene) -> Figure | None:
    """Red where the air is smokier than the scaled model, and blue where it is cleaner."""
    residuals = sensors["residual_ug_m3"].dropna().sort_values(key=abs, ascending=False)
    if residuals.empty:
        return None
    step = round_step(max(abs(residuals.iloc[0]) / 5, 0.01 * sensors["measured_ug_m3"].mean()))
    labels = [
        f"Over {3 * step:g} µg/m³ cleaner",
        f"{step:g} to {3 * step:g} µg/m³ cleaner",
        f"Within {step:g} µg/m³ of the model",
        f"{step:g} to {3 * step:g} µg/m³ smokier",
        f"Over {3 * step:g} µg/m³ smokier",
    ]
    classes = np.digitize(residuals, step * np.array([-3, -1, 1, 3]))
    points = sensors.geometry[residuals.index]
    town_map = TownMap(scene, include=sensors.geometry)
    for number in reversed(range(len(labels))):
        marker = "v" if number < 2 else "^" if number > 2 else "o"  # so that it reads in grey
        town_map.points(
            points[classes == number], labels[number], marker, _RESIDUAL_COLOURS[number], 8
        )
    flagged = sensors[sensors["flag"] != ""]
    town_map.points(flagged.geometry, "Not used", "X", FAILING)
    town_map.name(flagged.geometry, flagged["name"])
    town_map.name(points, sensors["name"][residuals.index])
    return town_map.finish()


def corrected_map(
    surface: Surface, sensors: gpd.GeoDataFrame, siting: Siting, scene: Scene
) -> Figure:
    """A corrected surface under the sensors and the sites."""
    sensors = sensors[sensors["flag"] == ""]
    town_map = TownMap(scene, include=sensors.geometry)
    town_map.surface(surface)
    town_map.points(sensors.geometry, "Sensor", "D", INK, 4.5, "white")
    mark_sites(town_map, siting)
    return town_map.finish()


def _dots(axes: Axes, sensors: gpd.GeoDataFrame, column: str, label: str) -> None:
    across, up = sensors[column], sensors["measured_ug_m3"]
    axes.plot(across, up, "o", ms=4.5, color=ACCENT, clip_on=False)
    axes.axline((0, 0), slope=1, color=INK, linewidth=0.5, linestyle=":")
    axes.set(xlim=(0, 1.1 * max(across.max(), 0.1)), ylim=(0, 1.1 * up.max()))
    axes.set(xlabel=label, ylabel="Measured, µg/m³", box_aspect=0.85)
