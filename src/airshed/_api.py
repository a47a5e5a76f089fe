"""Where each public name lives."""

# ruff: noqa: F401
from airshed.batch.runner import run_batch
from airshed.dispersion.exposure import exposure_surface
from airshed.dispersion.settings import Dispersion
from airshed.errors import InputError
from airshed.inventory.compute import inventory_from_totals
from airshed.notes import AirshedWarning
from airshed.outputs.write import write_results
from airshed.pipeline import run
from airshed.results import Results
from airshed.siting.air import SitingOptions
from airshed.siting.constraints import Constraints
from airshed.siting.ranking import rank_sites
from airshed.siting.settings import Robustness, Selection
from airshed.spatial.allocation import allocate
from airshed.spatial.gridding import grid_emissions
from airshed.steps.inventory import inventory_from_activity
from airshed.steps.projection import project_emissions
from airshed.weather.analysis import find_episodes, stated_hours
from airshed.weather.settings import Episodes, StatedWind
from airshed.workspace import Workspace, check
