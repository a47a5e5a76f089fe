"""The manual's page on the inventory has examples that work."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "inventory.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)


def test_the_examples(compute, kg):
    """Expected values are worked on paper from the page's tables and the bundled factors."""
    factors, heating, survey, travel, sites, fires, totals = blocks("csv")
    opening, questions, sulphur, sub_areas, hours = blocks("toml")
    first = compute(opening + hours, heating=heating)
    assert kg(first, sector="heating") == pytest.approx((40 + 21.6) * 6 / 7 + 0.1)
    second = compute(
        f"""{sub_areas}
        [inventory.traffic]
        activity = "travel.csv"
        factors = "hamilton-2005"
        [inventory.industry]
        activity = "sites.csv"
        factors = "hamilton-2005"
        [inventory.outdoor_burning]
        activity = "fires.csv"
        density_kg_m3 = 75
        factors = "dargaville-2023"
        [inventory.heating]
        survey = "survey.csv"
        factors = ["dargaville-2023", "factors.csv"]""",
        factors=factors,
        survey=survey,
        travel=travel,
        sites=sites,
        fires=fires,
    )
    assert kg(second, sector="industry") == pytest.approx(3.5 * 3.1 + 4)
    assert kg(second, sector="outdoor_burning") == pytest.approx(13.2 + 0.2)
    delivered = compute(
        opening.replace('activity = "heating.csv"', 'survey = "survey.csv"') + questions,
        survey="""Q1 Main heating in living area,Q3 Logs,Q5a Do you use an open fire?,Q5e Logs,\
Final weight | Wood cooker,10,No,,1 | Heat pump,,Yes,99,3""",
    )
    assert kg(delivered, sector="heating") == pytest.approx(16 * (0.3 * 10 + 0.9 * 7.5))
    third = compute(f'[inventory]\ntotals = "totals.csv"\n{sulphur}', totals=totals)
    assert kg(third, pollutant="sox") == pytest.approx(42.7 * 0.25 * 90 * 2e-5, rel=0.001)
