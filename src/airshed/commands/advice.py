"""What `init` and `run` both say of a town with no weather."""

from airshed.commands import terminal
from airshed.weather.advice import weather_choices


def show_weather_choices(reason: str, town: str) -> None:
    """Why there is no ranking, and the ways to one."""
    terminal.heading("No weather, so no ranking")
    terminal.console.print(f"{reason} For a ranking, take one of these:", soft_wrap=True)
    for letter, choice in zip("ABC", weather_choices(town), strict=True):
        terminal.console.print(f"\n  {letter}. {choice}", soft_wrap=True)
