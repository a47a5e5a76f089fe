"""What `Start airshed.cmd` runs: install this copy of airshed if need be, then open the page."""

import ctypes
import hashlib
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[1]
_DOCUMENTS = 5  # CSIDL_PERSONAL


def main() -> int:
    # Outside the project, which may be on a shared drive or be copied by OneDrive.
    home = Path(os.environ["LOCALAPPDATA"], "airshed", "python{}.{}".format(*sys.version_info))
    python, mark, wanted = home / "Scripts" / "python.exe", home / "installed.txt", _fingerprint()
    if not (mark.is_file() and mark.read_text(encoding="utf-8") == wanted):
        print("Setting up airshed. This needs the internet, and takes a few minutes.", flush=True)
        mark.unlink(missing_ok=True)
        install = [python, "-m", "pip", "install", "--disable-pip-version-check", PROJECT]
        utf8 = os.environ | {"PYTHONUTF8": "1"}  # pip can trip on a macron in a folder's name
        steps = [sys.executable, "-m", "venv", home], install
        if any(subprocess.call(step, env=utf8) for step in steps):
            print(
                "\nairshed could not be set up. Close any other airshed window, check that you are "
                "online, and try again.\nIf it fails again, show your IT staff the lines above."
            )
            return 1
        mark.write_text(wanted, encoding="utf-8")
    arguments = sys.argv[1:] or [_documents() / "airshed"]
    with suppress(KeyboardInterrupt):
        # -P, or a user's own file in the current folder could stand in for a library.
        return subprocess.call([python, "-P", "-m", "airshed", "app", *arguments])
    return 0


def _fingerprint() -> str:
    """It changes with this copy of airshed, and with the Python that it is installed for."""
    digest = hashlib.sha256(f"{sys.executable} {sys.version}".encode())
    for path in [PROJECT / "pyproject.toml", *sorted(PROJECT.glob("src/**/*.*"))]:
        if path.is_file() and path.suffix != ".pyc":
            digest.update(path.read_bytes())
    return digest.hexdigest()


def _documents() -> Path:
    """Windows is asked, since a council often moves the folder to OneDrive or a server."""
    path = ctypes.create_unicode_buffer(260)
    ctypes.windll.shell32.SHGetFolderPathW(None, _DOCUMENTS, None, 0, path)
    return Path(path.value or Path.home())


if __name__ == "__main__":
    sys.exit(main())
