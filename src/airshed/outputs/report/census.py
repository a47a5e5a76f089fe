"""The part on how home heating has changed from census to census."""

from airshed.outputs.report.model import Blocks, Heading, Paragraph, column_table
from airshed.outputs.wording.numbers import percent
from airshed.projection.leaving import NEW_QUESTION_YEAR
from airshed.results import Maps


def trend_section(maps: Maps) -> Blocks:
    """Nothing unless the counts cover more than one census."""
    if (trend := maps.census_trend) is None:
        return
    yield Heading("Heating from census to census", 2)
    sentences = []
    if len(wood := trend.dropna(subset="wood_percent")) > 1:
        first, last = (
            f"{row.wood_percent:.0f}% in {row.year}" for row in wood.iloc[[0, -1]].itertuples()
        )
        sentences.append(f"The share of homes that burn wood went from {first} to {last}.")
    if trend["year"].min() < NEW_QUESTION_YEAR <= trend["year"].max():
        sentences.append(
            f"The census question changed in {NEW_QUESTION_YEAR}, so part of any step there may "
            "not be real."
        )
    used = round(maps.gridded.allocation.census.filter(["wood"]).to_numpy().sum())
    if used and used not in trend["wood_homes"].to_numpy():
        sentences.append(f"The rest of this report uses another count, of {used:,} homes.")
        if trend["year"].max() >= NEW_QUESTION_YEAR:
            sentences.append(
                "The census now asks both which fuels a home burns and whether a wood burner is "
                "one of its main heaters, and the answers differ. The table keeps to the question "
                "that was asked most often."
            )
    if sentences:
        yield Paragraph(" ".join(sentences))
    yield column_table(
        "Homes that burn wood or coal, allowing for those that did not answer.",
        trend.dropna(axis="columns", how="all"),
        {
            "year": ("Census", str),
            "question": ("Question", str.capitalize),
            "households": ("Households", "{:,.0f}".format),
            "wood_homes": ("Burn wood", "{:,.0f}".format),
            "wood_percent": ("Share", lambda share: percent(share / 100)),
            "coal_homes": ("Burn coal", "{:,.0f}".format),
            "coal_percent": ("Share", lambda share: percent(share / 100)),
        },
    )
