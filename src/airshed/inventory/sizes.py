"""How many homes and hectares the town and its sub-areas have."""

from collections.abc import Mapping
from dataclasses import dataclass

from airshed import notes
from airshed.errors import InputError
from airshed.inventory.settings import InventorySettings

_AGREEMENT = 0.02


@dataclass(frozen=True)
class TownSize:
    """What the study states, and behind it what the census says."""

    settings: InventorySettings
    census: Mapping[str, float]

    def sizes(self, size: str) -> dict[str, float]:
        """The stated `households` or `area_ha` of each sub-area, and of the town under ""."""
        parts = {name: getattr(part, size) for name, part in self.settings.sub_areas.items()}
        whole = getattr(self.settings, size)
        if parts and all(parts.values()):
            added = sum(parts.values())
            if whole and abs(added - whole) > _AGREEMENT * whole:
                what = "households" if size == "households" else "hectares"
                notes.warn(
                    "inventory",
                    f"The sub-areas have {added:,.0f} {what} in all, but the whole area is said "
                    f"to have {whole:,.0f}.",
                    code="sub_areas_sum",
                )
            whole = whole or added
        return {name: value for name, value in {"": whole, **parts}.items() if value}

    def known_households(self) -> dict[str, float]:
        """The households of every area for which there is a count."""
        stated = self.sizes("households")
        if "" not in stated and self.census.get("households"):
            return {"": self.grown(self.census["households"]), **stated}
        return stated

    def households(self, area: str = "") -> float:
        """The households of the town or a sub-area, where the calculation needs them."""
        if count := self.known_households().get(area):
            return count
        if not area:
            return self.from_census("households")
        raise InputError(
            f"The number of households in '{area}' is needed and is not given.",
            f'Add "{area}" = {{ households = ... }}.',
            place="[inventory.sub_areas]",
        )

    def from_census(self, count: str) -> float:
        """The census's "wood", "coal" or "households", with growth since."""
        if count in self.census:
            return self.grown(self.census[count])
        if count == "households":
            cause, instead = "The number of households", "households under [inventory]"
        else:
            cause, instead = f"The number of homes that burn {count}", "the number in scale_to"
        raise InputError(
            f"{cause} is needed and is not known.",
            f"Give {instead}, or add [areas] with that census count.",
            place="[inventory]",
        )

    def grown(self, count: float) -> float:
        """A count from census day, brought up to the inventory's year."""
        return count * (1 + self.settings.growth_percent / 100)
