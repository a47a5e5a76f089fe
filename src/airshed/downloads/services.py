"""The list of services, and a user's changes to it."""

import tomllib
from importlib.resources import files
from pathlib import Path
from typing import Literal, Self

from pydantic import Field

from airshed.readers.study_file import read_toml, validate
from airshed.settings import Section
from airshed.study.keys import changed


class ClientSettings(Section):
    """How long to wait for a server, and how much to take from it."""

    timeout_s: float = Field(gt=0)
    tries: int = Field(ge=1)
    first_wait_s: float = Field(ge=0)
    longest_wait_s: float = Field(ge=0)
    max_reply_mb: float = Field(gt=0)
    max_rows: int = Field(gt=0)


class StationSettings(Section):
    """What makes a weather station good enough."""

    within_km: float = Field(gt=0)
    winters: int = Field(ge=1)
    least_winter_hours: int = Field(ge=1)


class Service(Section):
    """One address, whose data it is, and how to do without it."""

    publisher: str
    url: str = Field(pattern="^https?://")
    licence: str = "CC BY 4.0"
    fields: dict[str, str] = Field(default_factory=dict)
    pause_s: float = Field(0, ge=0)  # between requests
    by_hand: str

    def for_fields(self, fields: dict[str, str]) -> Self:
        """The same service, to be asked for other columns."""
        return self.model_copy(update={"fields": fields})


class Network(Service):
    """A server of stations' weather and air quality, which is most often a council's."""

    kind: Literal["ecan", "ghcnh", "hilltop", "kiwis", "southland"] = "hilltop"
    region: list[tuple[float, float]] = Field(default_factory=list)  # longitude and latitude
    pause_s: float = Field(0.5, ge=0)  # Hilltop drops the connections of a rapid caller
    licence: str = "not known: ask the council before you publish"
    by_hand: str = "The council can send you its hourly records."


class Services(Section):
    """All of services.toml."""

    client: ClientSettings
    weather: StationSettings
    towns: Service
    areas: Service
    suburbs: Service
    grounds: Service
    directory: Service
    addresses: Service
    roads: Service
    lidar: Service
    contours: Service
    open_meteo: Service
    noaa: Network
    councils: dict[str, Network]


def load_services(changes: Path | None = None) -> Services:
    """The bundled list, with each key of the file `changes` in place of its own."""
    data = tomllib.loads((files("airshed.downloads") / "services.toml").read_text("utf-8"))
    return validate(Services, changed(data, read_toml(changes)) if changes else data, changes)
