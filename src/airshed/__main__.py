"""Starting the program, as `airshed` or as `python -m airshed`."""

import gc
import os
import sys


def start() -> None:
    """Tune the process, which a library may not do to its caller's, and run the command."""
    gc.set_threshold(100_000)  # importing makes a million objects, and none is garbage
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our matrices are too small to gain
    from airshed.cli import main

    try:
        main()
    except Exception as error:
        sys.exit(_apology(error))
    finally:
        gc.freeze()  # spares a last search for garbage on the way out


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
