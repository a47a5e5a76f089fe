"""Starting the program, as `airshed` or as `python -m airshed`."""

import os
import sys

from airshed.tuning import tune_process


def start() -> None:
    """Run the command in a process of its own."""
    tune_process()
    from airshed.cli import main

    try:
        main()
    except Exception as error:
        sys.exit(_apology(error))


def _apology(error: Exception) -> str:
    """What to say of a fault that nothing explained. Its traceback goes to a file, if it can."""
    import tempfile
    import traceback

    from airshed import __version__

    details = f"airshed {__version__}, Python {sys.version}\n"
    details += "".join(traceback.format_exception(error))
    try:
        handle, path = tempfile.mkstemp(".txt", "airshed-fault-")
        with os.fdopen(handle, "w", encoding="utf-8", errors="replace") as file:
            file.write(details)
    except OSError:
        return details
    return (
        f"Error: airshed stopped on a fault of its own ({type(error).__name__}: {error}). "
        f"Please report it, with the details in {path}"
    )


if __name__ == "__main__":
    start()
