"""What to do for a town that has no weather. `init` and `run` say the same."""


def weather_choices(town: str) -> list[str]:
    """The ways to a ranking, best first. An indented line is for the user to copy."""
    return [
        "NIWA's files, which are best. At data.niwa.co.nz, make an account and find the climate "
        f"station nearest {town}. Note its latitude and longitude. Download its hourly Wind and "
        "its hourly Temperature, and save them beside the study file as wind.csv and "
        "temperature.csv. Then add this to the end of the study file, with the station's own "
        "name and position, and no # before any line:\n"
        "    [weather]\n"
        '    files = ["wind.csv", "temperature.csv"]\n'
        '    station_name = "..."\n'
        "    latitude = ...     # south is negative\n"
        "    longitude = ...",
        "Open-Meteo, a weather model too coarse to see a town's light night winds. Its data is "
        "CC BY 4.0, but the free service is for non-commercial use only. If your work is that, "
        "add --open-meteo to the command that wrote the study, as in:\n"
        f'    airshed init --town "{town}" --download --open-meteo',
        "A stated wind, which gives the least sure ranking. Find out where the air drifts from on "
        "cold, still nights: usually down the valley. Add this to the end of the study file, with "
        "that bearing in place of 90 (0 is from the north, and 90 from the east):\n"
        "    [weather]\n"
        "    stated = { wind_from_deg = 90, spread_deg = 25, wind_speed_ms = 1.0 }",
    ]
