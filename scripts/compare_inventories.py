"""Set the examples' results beside their reports': python scripts/compare_inventories.py

It writes the summary to docs/published-inventories.md, and prints every figure.
"""

import tomllib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from airshed import notes
from airshed.glossary import POLLUTANTS, SECTORS
from airshed.inventory.compute import compute_inventory
from airshed.inventory.result import Inventory
from airshed.readers.inventory import read_activity
from airshed.readers.study_file import read_study

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs" / "published-inventories.md"
PUBLISHED = tomllib.loads((ROOT / "examples" / "published.toml").read_text(encoding="utf-8"))

ROWS = {"heating": SECTORS["heating"], "worst_case": "Home heating, worst case"} | SECTORS
NOTABLE = 0.02

_OPENING = """\
# The published inventories, recomputed

`examples/` has a study for each of eight towns in five published inventories. This command writes
this page from those studies. It also prints every sector and pollutant beside its published figure,
with the reason for each gap of over 2%:

```sh
python scripts/compare_inventories.py
```

No report prints its survey responses, so none of this tests the survey method.
"""
_FINDINGS = """\
## Where the reports and airshed differ

- **Some printed inputs contradict the printed results, and airshed follows the results.** For that
  part, agreement is no test. Dargaville's newest burners take 3.25 g/kg of PM10, not 4.5.
  Wainuiomata's and Upper Hutt's burners of 1996 to 2001 take 7, not 6.5. Waimate's report swaps the
  fuel of two kinds of burner.
- **Traffic agrees least.** Upper Hutt's gases come out over a third above the published ones, and
  the cause is not known. Wainuiomata's are about a tenth above, and Hamilton's CO2 is a quarter
  below.
- **Hamilton's industry** has 15% more PM10 than was published, from the amount of coal that its
  report states.
- The examples' monthly patterns of heating were worked backwards from the results, and are not
  compared.
"""
_KEY = f"""\
Each figure is computed / published, in kg on an average July day unless marked as tonnes (t).
**Bold** marks a gap of more than {NOTABLE:.0%} that the rounding of the published figure does not
cover. "None" means not estimated. examples/published.toml explains each basis.
"""


@dataclass(frozen=True)
class Figure:
    """One published figure, and the example's in the same unit (None if it is not estimated)."""

    printed: str
    computed: float | None

    @property
    def published(self) -> float:
        return float(self.printed.removesuffix(" t"))

    @property
    def decimals(self) -> int:
        return len(self.printed.removesuffix(" t").partition(".")[2])

    @property
    def differs(self) -> bool:
        """Whether the gap is notable, and more than the rounding of the printed figure."""
        allowed = max(NOTABLE * self.published, 0.5 * 10**-self.decimals)
        return self.computed is None or abs(self.computed - self.published) > allowed

    def __str__(self) -> str:
        decimals = self.decimals + (self.published < 100)
        computed = "none" if self.computed is None else f"{self.computed:,.{decimals}f}"
        text = f"{computed} / {self.published:,.{self.decimals}f}"
        text += " t" * self.printed.endswith(" t")
        return f"**{text}**" if self.differs else text


def example(town: str) -> Inventory:
    """The inventory of one of the example studies."""
    study = read_study(ROOT / "examples" / town / "study.toml")
    assert study.inventory is not None
    with notes.collecting():
        return compute_inventory(read_activity(study.inventory), name=study.name)


def kg_per_day(inventory: Inventory, **wanted: str) -> float | None:
    """The sum of the rows that match, which are winter PM10 unless `wanted` says otherwise."""
    rows = inventory.emissions
    for column, value in ({"pollutant": "pm10", "period": "winter"} | wanted).items():
        rows = rows[rows[column] == value]
    return float(rows["kg_per_day"].sum()) if len(rows) else None


def figures(town: str, row: str, inventory: Inventory) -> dict[str, Figure]:
    """A row of the comparison, by pollutant."""
    wanted = {"sector": "heating", "period": row} if row == "worst_case" else {"sector": row}
    found = {}
    report = PUBLISHED[town]
    for pollutant, printed in zip(report["pollutants"], report[row]["kg"], strict=True):
        if printed:
            kg = kg_per_day(inventory, pollutant=pollutant, **wanted)
            found[pollutant] = Figure(printed, kg and kg / (1000 if printed.endswith(" t") else 1))
    return found


def page(inventories: Mapping[str, Inventory]) -> str:
    """The manual's page, in Markdown."""
    return _joined([_OPENING, *_summary(inventories), _FINDINGS])


def details(inventories: Mapping[str, Inventory]) -> str:
    """Every published figure beside the example's, in Markdown."""
    towns = (part for town, inventory in inventories.items() for part in _town(town, inventory))
    return _joined([_KEY, *towns])


def _joined(parts: Iterable[str]) -> str:
    return "\n\n".join(part.strip() for part in parts) + "\n"


def _summary(inventories: Mapping[str, Inventory]) -> Iterator[str]:
    yield "## PM10 on an average July day, in kg"
    rows = []
    for town, inventory in inventories.items():
        report, total = PUBLISHED[town], kg_per_day(inventory) or 0
        untested = sum(
            kg_per_day(inventory, sector=sector) or 0
            for sector in SECTORS
            if report.get(sector, {}).get("basis") in ("backwards", "copied")
        )
        heating = kg_per_day(inventory, sector="heating") or 0
        rows.append(
            [
                inventory.whole_area,
                _beside(heating, float(report["heating"]["kg"][0])),
                _beside(total, float(report["total_pm10"])),
                f"{untested / total:.0%}",
            ]
        )
    yield _table(["Town", "Heating (published)", "All sectors (published)", "Untested"], rows)
    yield (
        "The untested share was copied from the report's results, or worked backwards from them, "
        "because no activity is printed."
    )

    errors = inventories["upper-hutt"].uncertainty.set_index(["pollutant", "sector"])
    independent, shared = errors.loc[("pm10", "total"), ["independent_percent", "shared_percent"]]
    hamilton, waimate = inventories["hamilton"], inventories["waimate"]
    yield (
        f"Upper Hutt's uncertainty comes to ±{independent:.1f}% (published: ±28%), or "
        f"±{shared:.1f}% with one error shared by all heating. The sample errors are "
        f"{hamilton.sample_error_percent:.2f}% at Hamilton (3.8%) and "
        f"{waimate.sample_error_percent:.2f}% at Waimate (about 7%). Waimate's travel, from two "
        f"matrices, is {waimate.vkt_per_day:,.0f} km (14,349 km)."
    )


def _town(town: str, inventory: Inventory) -> Iterator[str]:
    report: dict[str, Any] = PUBLISHED[town]
    given = {row: report[row] for row in ROWS if row in report}
    yield f"## {inventory.whole_area}"
    rows = []
    for row, facts in given.items():
        found = figures(town, row, inventory)
        cells = [str(found.get(pollutant, "")) for pollutant in report["pollutants"]]
        rows.append([ROWS[row], facts["table"], facts["basis"], *cells])
    labels = [POLLUTANTS[pollutant] for pollutant in report["pollutants"]]
    yield _table(["Sector", "Table", "Basis", *labels], rows)
    yield "\n".join(
        f"- {ROWS[row]}: {facts['why']}" for row, facts in given.items() if "why" in facts
    )
    if "sub_areas" in report:
        rows = [
            [area, _beside(kg_per_day(inventory, area=area, sector="heating") or 0, published)]
            for area, published in report["sub_areas"].items()
        ]
        yield _table(["Sub-area", "Heating PM10 (published)"], rows)
        yield "Each appliance's fuel is printed to 0.1 t, which matters most in a small sub-area."


def _beside(computed: float, published: float) -> str:
    return f"{computed:,.1f} ({published:,.0f}), {computed / published - 1:+z.1%}"


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    header, *lines = (f"| {' | '.join(cells)} |" for cells in [headings, *rows])
    return "\n".join([header, "|---" * len(headings) + "|", *lines])


if __name__ == "__main__":
    computed = {town: example(town) for town in PUBLISHED}
    PAGE.write_text(page(computed), "utf-8", newline="\n")
    print(details(computed))
