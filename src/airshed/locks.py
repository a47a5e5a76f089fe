"""Files that another program holds open, which Windows will not let us move or replace."""

import errno
import time
from collections.abc import Callable
from typing import Any, TypeVar

PATIENCE_S = 5.0  # virus scanners, indexers and sync clients let go of a new file within this
_PAUSE_S = 0.1

Result = TypeVar("Result")


def is_refusal(error: OSError) -> bool:
    """Whether the file was locked or read-only."""
    return isinstance(error, PermissionError) or error.errno == errno.EBUSY


def patiently(action: Callable[..., Result], *arguments: Any, **options: Any) -> Result:
    """Call `action`, and try again for a few seconds while it is refused."""
    deadline = time.monotonic() + PATIENCE_S
    while True:
        try:
            return action(*arguments, **options)
        except OSError as error:
            if not is_refusal(error) or time.monotonic() >= deadline:
                raise
        time.sleep(_PAUSE_S)
