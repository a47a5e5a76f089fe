"""`airshed demo`."""

from pathlib import Path

from airshed.batch.workers import drawing_process
from airshed.commands.run import run_study
from airshed.outputs.inputs.demo_inputs import write_demo_inputs


def run_demo(folder: Path, data_only: bool) -> None:
    """Write the example's inputs to the folder, and run it."""
    with drawing_process(not data_only) as helper:
        run_study(write_demo_inputs(folder), folder / "results", data_only, helper)
