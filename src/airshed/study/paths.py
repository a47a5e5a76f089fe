"""Paths in a study file, which are relative to that file and may be written the Windows way."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, ValidationInfo


def resolve_path(value: Any, info: ValidationInfo) -> Any:
    """Make a path absolute, from the folder given as the validation context."""
    if not isinstance(value, str | Path):
        return value
    folder = (info.context or {}).get("folder", Path.cwd())
    given = Path(str(value).strip().replace("\\", "/"))
    path = given.expanduser() if given.parts[:1] == ("~",) else folder / given
    return path.resolve() if ".." in path.parts else path


def as_list(value: Any) -> Any:
    """One value may stand for a list of one."""
    return value if isinstance(value, list | tuple) else [value]


def resolve_paths(value: Any, info: ValidationInfo) -> Any:
    """One path stays one, and a list stays a list."""
    given = as_list(value)
    if not all(isinstance(path, str | Path) for path in given):
        raise ValueError("Give a file's name in quotes, or a list of such names.")
    paths = [resolve_path(path, info) for path in given]
    return paths if isinstance(value, list | tuple) else paths[0]


InputPath = Annotated[Path, BeforeValidator(resolve_path)]
InputPaths = Annotated[list[InputPath], BeforeValidator(as_list)]
OneOrMorePaths = Annotated[Path | list[Path], BeforeValidator(resolve_paths)]
Names = Annotated[list[str], BeforeValidator(as_list)]
