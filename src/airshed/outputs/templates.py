"""HTML and XML from templates, in which all given text is escaped."""

import base64
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from airshed.outputs.wording.numbers import rounded


def write_page(template: str, path: Path, **values: Any) -> None:
    """Fill a template that lies under this package, and write it."""
    path.write_text(fill(template, **values), encoding="utf-8")


def fill(template: str, **values: Any) -> str:
    """The text of a template that lies under this package."""
    return _environment().get_template(template).render(values)


def png_url(png: bytes) -> str:
    """An address that holds the picture itself."""
    return f"data:image/png;base64,{base64.b64encode(png).decode()}"


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("airshed", "outputs"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        kind=lambda block: type(block).__name__, png_url=png_url, rounded=rounded
    )
    return environment
