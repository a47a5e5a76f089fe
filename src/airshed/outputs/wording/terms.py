"""Plain words for the terms that a reader may not know."""

from airshed.glossary import POLLUTANTS

_IN_WORDS = {
    "pm10": "particles under 10 microns across",
    "pm25": "particles under 2.5 microns across",
    "co": "carbon monoxide",
    "nox": "nitrogen oxides",
    "sox": "sulphur oxides",
    "voc": "volatile organic compounds",
    "co2": "carbon dioxide",
    "bap": "benzo(a)pyrene",
}
_FOR_ANYONE = _IN_WORDS | {
    "pm10": "smoke and dust fine enough to breathe in",
    "pm25": "smoke and dust fine enough to reach deep into the lungs",
    "benzene": "a vapour from petrol and smoke",
}


def in_full(pollutant: str) -> str:
    """As in 'carbon monoxide (CO)'."""
    label = POLLUTANTS[pollutant]
    return f"{_IN_WORDS[pollutant]} ({label})" if pollutant in _IN_WORDS else label.lower()


def explain_pollutant(pollutant: str) -> str:
    """One sentence for someone who has never met it."""
    verb = "stands for" if pollutant in ("nox", "sox", "voc") else "is"
    return f"{POLLUTANTS[pollutant]} {verb} {_FOR_ANYONE[pollutant]}."


def explain_score(pollutant: str) -> str:
    """What the number beside each place means, and what it does not."""
    return (
        f"A place's score is the {POLLUTANTS[pollutant]} that a computer model expects there in "
        "cold, still hours. Scores only compare places: they cannot be set against a legal limit."
    )
