"""Web pages from templates, as single files in which all given text is escaped."""

import base64
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from airshed.outputs.numbers import rounded


def write_page(template: str, path: Path, **values: Any) -> None:
    """Fill a template that lies under this package."""
    environment = Environment(
        loader=PackageLoader("airshed", "outputs"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.filters.update(png_url=png_url, rounded=rounded)
    path.write_text(environment.get_template(template).render(values), encoding="utf-8")


def png_url(png: bytes) -> str:
    """An address that holds the picture itself."""
    return f"data:image/png;base64,{base64.b64encode(png).decode()}"
