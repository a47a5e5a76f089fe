"""Every output that is made to be looked at: figures, the web map and the reports."""

from concurrent.futures import Executor
from pathlib import Path

from airshed import progress
from airshed.outputs.figures.gallery import draw_pictures
from airshed.outputs.figures.scene import Scene
from airshed.outputs.report.content import compose_report
from airshed.outputs.report.word import write_word
from airshed.outputs.tables.csv_files import write_csv
from airshed.outputs.templates import write_page
from airshed.outputs.web_map import write_web_map
from airshed.results import Results


def write_presentation(results: Results, folder: Path, executor: Executor | None) -> None:
    """Draw each figure once, for its own file and for both reports."""
    progress.tell("figures", "Drawing figures", 0.2)
    scene = Scene.of(results) if results.stages.maps else None
    pictures = draw_pictures(results, scene, executor)
    figures = folder / "figures"
    figures.mkdir()
    for name, picture in pictures.items():
        (figures / f"{name}.png").write_bytes(picture.png)
        if picture.table is not None:
            write_csv(picture.table.round(3).reset_index(), figures / f"{name}.csv")

    progress.tell("reports", f"Writing the {'map and ' if scene else ''}reports", 0.8)
    if scene:
        write_web_map(results, scene, folder / "map.html")
    report = compose_report(results, pictures)
    write_page("report/page.html", folder / "report.html", report=report, has_map=bool(scene))
    write_word(report, folder / "report.docx")
