import numpy as np
import pandas as pd
import pytest
import rasterio
from pages import AWKWARD

from studies import command, village


@pytest.fixture(scope="session")
def awkward(tmp_path_factory):
    folder = tmp_path_factory.mktemp("awkward")
    text = " ".join(AWKWARD)
    report = {"notice": text, "credit": text, "author": text, "basemap": "aerial.tif"}
    study = village(folder, AWKWARD, name=text, report=report)
    rows = [("heating", name, "wood", "pm10", kg) for kg, name in enumerate(AWKWARD, 20)]
    columns = ["sector", "source", "fuel", "pollutant", "kg_per_day"]
    pd.DataFrame(rows, columns=columns).to_csv(folder / "totals.csv", index=False)
    where = {"crs": "EPSG:2193", "transform": rasterio.Affine(100, 0, 1_599e3, 0, -100, 5_201e3)}
    with rasterio.open(
        folder / "aerial.tif", "w", "GTiff", 30, 20, 3, dtype="uint8", **where
    ) as tif:
        tif.write(np.full(tif.shape, 255, "uint8"), 2)  # pure green
    finished = command("run", study)
    assert finished.status == 0, finished.err
    assert "<b>Kōwhai</b>" in finished.out
    return folder / "results"
