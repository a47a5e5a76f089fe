"""`python -m airshed`, for machines where the command is not on the PATH."""

from airshed.cli import main

if __name__ == "__main__":
    main()
