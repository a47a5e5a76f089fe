"""The package as users get it, run away from the checkout."""

import os
import subprocess
import sys
from pathlib import Path
from shutil import which

import pytest

ROOT = Path(__file__).resolve().parents[1]
OFFLINE = ["--quiet", "--no-deps", "--no-build-isolation", "--no-index"]


def python(*arguments, **options):
    command = [sys.executable, *map(str, arguments)]
    finished = subprocess.run(command, capture_output=True, encoding="utf-8", **options)
    assert finished.returncode == 0, finished.stderr
    return finished.stdout


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_the_demo_runs_once_installed(way, tmp_path):
    if way == "wheel":
        python("-m", "pip", "wheel", *OFFLINE, "--wheel-dir", tmp_path, ROOT)
        (source,) = tmp_path.glob("*.whl")
    elif (ROOT / ".git").exists() and which("git"):
        source = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("this needs git, and a copy that is a git clone")
    python("-m", "pip", "install", *OFFLINE, "--target", tmp_path / "site", source)

    outside = {"PYTHONPATH": str(tmp_path / "site"), "PYTHONIOENCODING": "utf-8"}
    away = {"cwd": tmp_path, "env": os.environ | outside}
    assert str(tmp_path) in python("-c", "import airshed; print(airshed.__file__)", **away)
    assert "Invented" in python("-m", "airshed", "demo", **away)
    assert (tmp_path / "outputs/demo/results/report.docx").is_file()
