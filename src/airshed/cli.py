"""The `airshed` command. Each command imports its work when run, so that help is instant."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from airshed import __version__
from airshed.commands.streams import protect_streams
from airshed.errors import InputError
from airshed.memory import is_out_of_memory

app = typer.Typer(
    help="Emission inventories, density maps and air-quality monitor siting.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

StudyFile = Annotated[Path, typer.Argument(help="The study file.", metavar="STUDY")]
DataOnly = Annotated[bool, typer.Option("--data-only", help="Skip figures, map and reports.")]
ServicesFile = Annotated[
    Path | None, typer.Option(help="Your changes to the list of services.", metavar="FILE")
]


def main() -> None:
    """Run the command line. Bad input ends with status 2 and no traceback."""
    protect_streams()
    try:
        app(prog_name="airshed")
    except InputError as error:
        for problem in error.problems:
            print(f"Error: {problem}", file=sys.stderr)
        sys.exit(2)
    except Exception as error:
        if not is_out_of_memory(error):
            raise
        remedy = "Cut the inputs down to one town, or close other programs."
        print(f"Error: The computer ran out of memory. {remedy}", file=sys.stderr)
        sys.exit(2)


@app.callback(invoke_without_command=True)
def _options(
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
) -> None:
    if version:
        print(f"airshed {__version__}")
        raise typer.Exit


@app.command("app")
def open_page(
    folder: Annotated[
        Path, typer.Argument(help="Where your studies are kept.", metavar="[FOLDER]")
    ] = Path(),
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 is any that is free.")] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the page's address.")
    ] = False,
) -> None:
    """Do the whole job in your browser."""
    from airshed.app.launch import serve

    serve(folder, port, not no_browser)


@app.command()
def demo(
    folder: Annotated[Path, typer.Argument(help="Where to put it.", metavar="[DIR]")] = Path(
        "outputs/demo"
    ),
    data_only: DataOnly = False,
) -> None:
    """Write an example study and run it."""
    from airshed.outputs.inputs.demo_inputs import write_demo_inputs

    run(write_demo_inputs(folder), folder / "results", data_only)


@app.command()
def run(
    study: StudyFile,
    out: Annotated[
        Path | None, typer.Option(help="Where to write.  [default: results, beside the study]")
    ] = None,
    data_only: DataOnly = False,
) -> None:
    """Run every stage that a study has sections for."""
    from airshed.batch.workers import drawing_process

    with drawing_process(not data_only) as helper:  # first, so that both processes import at once
        from airshed.commands.run import run_study

        run_study(study, out, data_only, helper)


@app.command()
def check(study: StudyFile) -> None:
    """Show how each input is understood, and list every problem."""
    from airshed.commands.check import check_study

    check_study(study)


@app.command()
def batch(
    studies: Annotated[list[Path], typer.Argument(help="Study files.", metavar="STUDY...")],
    out: Annotated[Path, typer.Option(help="Where to write.")] = Path("outputs/batch"),
    data_only: DataOnly = False,
    workers: Annotated[
        int | None, typer.Option(min=1, help="Towns to run at once.  [default: one a core]")
    ] = None,
) -> None:
    """Run many studies, or one study for each town in a layer."""
    from airshed.commands.batch import run_studies

    run_studies(studies, out, data_only, workers)


@app.command()
def init(
    files: Annotated[
        list[Path] | None, typer.Argument(help="Your input files, or their folder.")
    ] = None,
    town: Annotated[
        str | None, typer.Option(help="The town to download, or to pick from a larger layer.")
    ] = None,
    out: Annotated[Path, typer.Option(help="The study file to write.")] = Path("study.toml"),
    download: Annotated[
        bool, typer.Option("--download", help="Download whatever your files do not cover.")
    ] = False,
    station: Annotated[
        str | None, typer.Option(help="The weather station to download.  [default: the nearest]")
    ] = None,
    open_meteo: Annotated[
        bool,
        typer.Option("--open-meteo", help="Download a model's weather. Non-commercial use only."),
    ] = False,
    services: ServicesFile = None,
) -> None:
    """Write a commented study file for your files, or download a town's."""
    if download:
        from airshed.commands.init.download import Choices, download_study

        download_study(town or "", out, files or [], Choices(station, open_meteo, services))
    elif station or open_meteo or services:
        raise InputError("--station, --open-meteo and --services go with --download.", "Add it.")
    elif not files:
        raise InputError(
            "No files were named.", "Name them, or download a town's with --town NAME --download."
        )
    else:
        from airshed.commands.init import init_study

        init_study(files, out, town)


@app.command("services")
def try_services(
    town: Annotated[str, typer.Option(help="The town to try them with.")] = "Timaru",
    services: ServicesFile = None,
) -> None:
    """Try each service that init downloads from, and report what differs."""
    from airshed.commands.services import try_services

    if not try_services(town, services):
        raise typer.Exit(1)


@app.command()
def factors(name: Annotated[str | None, typer.Argument(help="The set to show.")] = None) -> None:
    """List the bundled sets of emission factors, or show one."""
    from airshed.commands.factors import show_factors

    show_factors(name)
