"""Record what this commit offers, for tests/test_promises.py to hold later commits to.

    python scripts/pin_release.py tests/releases/COMMIT

The folder needs an invented study in stored/study.toml. Its results are stored beside it.
summary.json holds full paths, so work in a folder whose name may be published.
"""

import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

import offers
from studies import command


def main(folder: Path) -> None:
    study = folder / "stored" / "study.toml"
    assert command("run", study, "--data-only").status == 0
    with TemporaryDirectory() as name:
        scratch = Path(name)
        assert command("run", study, "--out", scratch / "stored").status == 0
        assert command("demo", scratch / "demo").status == 0
        assert command("batch", study, "--out", scratch / "batch", "--data-only").status == 0
        offer = {
            "signatures": offers.signatures(),
            "commands": offers.commands(),
            "study_keys": sorted(set(offers.study_keys())),
            "stored": offers.outputs(scratch / "stored"),
            "demo": offers.outputs(scratch / "demo" / "results"),
            "batch": offers.outputs(scratch / "batch"),
        }
    lines = (f" {json.dumps(part)}: {_by_line(value)}" for part, value in offer.items())
    (folder / "offer.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def _by_line(value: dict | list) -> str:
    if isinstance(value, list):
        return json.dumps(value, indent=2)
    lines = (f"  {json.dumps(name)}: {json.dumps(names)}" for name, names in value.items())
    return "{\n" + ",\n".join(lines) + "\n }"


if __name__ == "__main__":
    main(Path(sys.argv[1]))
