"""The town and its sub-areas: their names, and how many homes and hectares they have."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from airshed import notes
from airshed.errors import InputError, quoted, suggest
from airshed.glossary import fold_value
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
        counts = {fold_value(name): count for name, count in self.known_households().items()}
        if count := counts.get(fold_value(area)):
            return count
        if not area:
            return self.from_census("households")
        raise InputError(
            f"The number of households in '{area}' is needed and is not given.",
            f'Add "{area}" = {{ households = ... }}.',
            place="[inventory.sub_areas]",
            code="no_households",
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
            code="no_census_count",
        )

    def grown(self, count: float) -> float:
        """A count from census day, brought up to the inventory's year."""
        return count * (1 + self.settings.growth_percent / 100)


def area_names(written: Iterable[str], whole_area: str, sub_areas: Iterable[str]) -> dict[str, str]:
    """For each way that an area is written, the one name that it goes by.

    Blank means the whole area. So does its name, and so does a name that every row shares, as in
    an inventory that was written by another study.
    """
    spellings = list(dict.fromkeys(written))
    known = {fold_value(name): name for name in sub_areas}
    if len(set(map(fold_value, spellings))) == 1 and fold_value(spellings[0]) not in known:
        if fold_value(spellings[0]) not in ("", fold_value(whole_area)):
            notes.assumed(
                "inventory",
                f"Every emission is for '{spellings[0]}', which was taken to be the whole area.",
            )
        return dict.fromkeys(spellings, whole_area)
    declared = list(known.values())
    known |= {"": whole_area, fold_value(whole_area): whole_area}
    others = [name for name in spellings if fold_value(name) not in known]
    if others and declared:
        raise InputError(
            f"A table has rows for '{others[0]}', which is not one of the sub-areas.",
            f"{suggest(others[0], declared)} Otherwise add it here.",
            place="[inventory.sub_areas]",
            code="unknown_sub_area",
        )
    names = {name: known.setdefault(fold_value(name), name) for name in spellings}
    if others:
        parts = quoted(dict.fromkeys(names[name] for name in others))
        text = f"Rows for {parts} were taken to be for parts of {whole_area}."
        notes.assumed("inventory", text, code="undeclared_sub_areas")
    return names
