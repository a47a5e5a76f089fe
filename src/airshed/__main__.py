"""Starting the program, as `airshed` or as `python -m airshed`."""

import gc
import os


def start() -> None:
    """Tune the process, which a library may not do to its caller's, and run the command."""
    gc.set_threshold(100_000)  # importing makes a million objects, and none is garbage
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our matrices are too small to gain
    from airshed.cli import main

    try:
        main()
    finally:
        gc.freeze()  # spares a last search for garbage on the way out


if __name__ == "__main__":
    start()
