"""Checksums of inputs. Expected values are hashlib's, of the bytes that each test writes."""

import hashlib

import pytest

from airshed.ledger.checksums import checksum


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(content)


@pytest.mark.parametrize(
    ("named", "files"),
    [
        # Windows opens roads.shp whatever the case of its parts.
        ("roads.shp", {"ROADS.DBF": b"1", "roads.shp": b"2", "Roads.shx": b"3", "roads.qml": b"x"}),
        # Windows sorts names without regard to case, and Linux puts capitals first.
        ("gis", {"gis/a.gpkg": b"1", "gis/B.gpkg": b"2", "gis/c.gpkg": b"3"}),
        # ArcGIS keeps a lock file, which cannot be read, in whatever it has open.
        ("a.gdb", {"a.gdb/a1.gdbtable": b"123", "a.gdb/_gdb.PC.1.2.sr.lock": b"x"}),
        # While QGIS has a GeoPackage open, the saved edits are in its log.
        ("a.gpkg", {"a.gpkg": b"12", "a.gpkg-wal": b"3", "a.gpkg-shm": b"x"}),
    ],
)
def test_the_checksum_is_of_the_data_and_the_same_on_any_system(tmp_path, named, files):
    write(tmp_path, files)
    assert checksum(tmp_path / named) == hashlib.sha256(b"123").hexdigest()
