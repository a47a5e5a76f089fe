"""Handing a result to the computer's own programs."""

import os
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path


def open_on_desktop(path: Path) -> bool:
    """Open a report or a folder as a double click would. False if nothing here can."""
    with suppress(OSError):
        if sys.platform == "win32":
            os.startfile(path)
            return True
        has_desktop = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
        opener = "open" if sys.platform == "darwin" else has_desktop and shutil.which("xdg-open")
        if opener:
            subprocess.Popen([opener, path], start_new_session=True)
            return True
    return False
