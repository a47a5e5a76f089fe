"""Every output that is made to be looked at: figures, the web map and the reports."""

from collections.abc import Iterable
from pathlib import Path

from airshed import progress
from airshed.outputs.figures.gallery import Pending
from airshed.outputs.figures.scene import Scene
from airshed.outputs.report.content import compose_report
from airshed.outputs.report.word import write_word
from airshed.outputs.tables.csv_files import write_csv
from airshed.outputs.templates import write_page
from airshed.outputs.web_map import write_web_map
from airshed.results import Results


def write_presentation(
    results: Results, scene: Scene | None, figures: Iterable[Pending], folder: Path
) -> None:
    """Each figure is drawn once, for its own file and for both reports."""
    progress.tell("figures", f"Drawing {'the map and ' if scene else ''}figures", 0.2)
    if scene:
        write_web_map(results, scene, folder / "map.html")
    pictures = {picture.name: picture for pending in figures for picture in pending()}
    (folder / "figures").mkdir()
    for name, picture in pictures.items():
        (folder / f"figures/{name}.png").write_bytes(picture.png)
        if picture.table is not None:
            write_csv(picture.table.reset_index(), folder / f"figures/{name}.csv")

    progress.tell("reports", "Writing the reports", 0.8)
    report = compose_report(results, pictures)
    write_page("report/page.html", folder / "report.html", report=report, has_map=bool(scene))
    write_word(report, folder / "report.docx")
