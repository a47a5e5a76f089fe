"""From a path to the GIS datasets in it, each known by its content before GDAL sees it.

GDAL would open whatever a file turns out to be, and some of its formats are only pointers to other
files or to servers. So it is given nothing but the formats here.
"""

import re
import zipfile
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

from airshed.errors import InputError, listed
from airshed.readers import files

GIS_SUFFIXES = {
    *(".gpkg", ".shp", ".fgb", ".tab", ".mif", ".parquet", ".geoparquet"),
    *(".geojson", ".json", ".geojsonl", ".geojsons", ".topojson", ".kml", ".gml", ".gpx"),
}
_BINARY_FORMATS = {
    "GeoPackage": rb"SQLite format 3\0.{52}GP",
    "shapefile": rb"\0\0\x27\x0a",
    "FlatGeobuf": rb"fgb\x03fgb",
    "GeoParquet": rb"PAR1",
    "MapInfo": rb"(?i)\s*(!table|version\s+\d+\s+charset)",
}
TEXT_FORMATS = {
    "TopoJSON": r'\{.*"Topology"',
    "GeoJSON": r'\x1e?\{.*"(features|geometry|coordinates)"',
    "KML": r"(?=<).*<(\w+:)?kml\b",
    "GPX": r"(?=<).*<gpx\b",
    "GML": r"(?=<).*opengis\.net/gml",
}
_POINTER = re.compile(
    r"<OGR\w+DataSource|<VRTDataset|WFS_Capabilities|gdal_streamed_alg|<!ENTITY"
    r"|^!table.*(\\IsSeamless|open\s+table)",
    re.IGNORECASE | re.DOTALL,
)
_MEMBERS = r"(?:[^{}]|\{[^{}]*\})*"
_LINKED_CRS = re.compile(rf'"(?i:crs"\s*:\s*\{{{_MEMBERS}"(link|url)){_MEMBERS}\}}')
_COMPANIONS = {".shp": (".shx", ".dbf"), ".tab": (".map", ".id")}
_OF_A_TABLE = {*files.TABLE_SUFFIXES, ".gz", ".zip", ""}
_HEAD_BYTES = 65_536


@dataclass(frozen=True)
class Dataset:
    """One GIS file, which may be inside a zip file or a folder."""

    name: str
    format: str
    address: str  # as GDAL must be given it
    read: Callable[[int], bytes]  # that many bytes from the start, or all for -1
    encoding: str | None = None  # None is the one that it declares


def find_datasets(path: Path) -> list[Dataset]:
    """The datasets in a file, a zip file or a folder. There are none if it is a table."""
    with opening(path):
        if path.is_dir():
            found = _in_folder(path)
        else:
            files.check_file(path)
            found = _in_zip(path) if files.first_bytes(path, 4) == files.ZIP else _in_file(path)
    if found or (path.is_file() and path.suffix.lower() in _OF_A_TABLE):
        return found
    if path.suffix.lower() in (".dbf", ".shx", ".prj", ".cpg"):
        cause, remedy = "This is one part of a shapefile.", f"Name {path.stem}.shp."
        raise InputError(cause, remedy, path, code="part_of_layer")
    raise InputError(
        "There is no GIS layer here that airshed can read.",
        "Use a GeoPackage, shapefile, GeoJSON, File Geodatabase, KML or GeoParquet file. If it is "
        "meant to be one of those, save or download it again.",
        path,
        code="unknown_format",
    )


def text_of(path: Path, dataset: Dataset) -> str:
    """A text format's content, without the links that GDAL would fetch."""
    text, _ = files.decode(path, dataset.read(-1))
    text = text.strip()
    if dataset.format.endswith("JSON"):
        if re.search(r'"exceededTransferLimit"\s*:\s*true', text):
            raise InputError(
                "The map server sent only the first of the features (exceededTransferLimit).",
                "Use the publisher's download page, or ask the server for a smaller district.",
                code="partial_download",
            )
        return _LINKED_CRS.sub('"crs": null', text)
    text = re.sub(r"^<\?xml[^>]*>", '<?xml version="1.0" encoding="UTF-8"?>', text)
    return re.sub(r"""\s\w+:schemaLocation\s*=\s*("[^"]*"|'[^']*')""", "", text)


def opening(path: Path) -> AbstractContextManager[None]:
    """Turn a failure to decode a GIS file into advice."""
    # pyogrio raises the last if a .prj file is not text.
    return files.reading(path, RuntimeError, ValueError, KeyError, OSError, UnboundLocalError)


def _in_file(path: Path) -> list[Dataset]:
    sizes = {part.suffix.lower(): part.stat().st_size for part in files.parts_of(path)}
    files.check_size(path, sum(sizes.values()))
    if files.is_gzip(path):
        return _identify(path.stem, f"/vsigzip/{path}", partial(files.content_of, path), {})
    return _identify(path.name, _address(path), partial(files.content_of, path), sizes)


def _in_folder(path: Path) -> list[Dataset]:
    parts = sorted(path.iterdir())
    if any(part.suffix == ".gdbtable" for part in parts):
        if path.suffix.lower() != ".gdb":
            raise InputError(
                "The folder of a File Geodatabase must have a name that ends in .gdb.",
                f"Rename it {path.name}.gdb.",
            )
        files.check_size(path, sum(part.stat().st_size for part in parts))
        return [Dataset(path.stem, "File Geodatabase", _address(path), bytes)]
    inside = (part for part in parts if _is_listed(part.name) or part.suffix.lower() == ".gdb")
    return [dataset for part in inside for dataset in find_datasets(part)]


def _in_zip(path: Path) -> list[Dataset]:
    with zipfile.ZipFile(path) as archive:
        members = {PurePosixPath(m.filename.replace("\\", "/")): m for m in archive.infolist()}
    root, found = f"/vsizip/{{{path}}}", []
    tables = [m for m in members if m.suffix == ".gdbtable" and not m.name.startswith(".")]
    for folder in sorted({m.parent for m in tables if m.parent.suffix.lower() == ".gdb"}):
        found.append(Dataset(folder.stem, "File Geodatabase", f"{root}/{folder}", bytes))
    for member in (member for member in members if _is_listed(member.name)):
        parts = [
            part for part in members if (part.parent, part.stem) == (member.parent, member.stem)
        ]
        beside = {part.suffix.lower(): members[part].file_size for part in parts}
        read = partial(_read_member, path, members[member])
        found += _identify(str(member), f"{root}/{member}", read, beside)
    if not found and {".zip", ".kmz"} & {member.suffix.lower() for member in members}:
        cause, remedy = "The zip file holds another.", "Unzip it and name the one inside."
        raise InputError(cause, remedy, code="zip_in_zip")
    return found


def _identify(
    name: str, address: str, read: Callable[[int], bytes], beside: dict[str, int]
) -> list[Dataset]:
    """The dataset that a file is, if any. `beside` has the size of each file of the same stem."""
    head = read(_HEAD_BYTES)
    stem = name.removesuffix(suffix := PurePosixPath(name).suffix)
    text = head.replace(b"\0", b"").decode("ascii", "ignore").lstrip(" \t\r\n")
    found = [word for word, start in _BINARY_FORMATS.items() if re.match(start, head, re.DOTALL)]
    if found in ([], ["MapInfo"]) and _POINTER.search(text):
        raise InputError(
            "The file only points to other files or to a server, which airshed does not follow.",
            "Name the file that holds the data, or export the layer from a GIS as a GeoPackage.",
            code="pointer",
        )
    found += [word for word, start in TEXT_FORMATS.items() if re.match(start, text, re.DOTALL)]
    if not found:
        return []
    parts = _COMPANIONS.get(suffix.lower(), ()) if found[0] in ("shapefile", "MapInfo") else ()
    if missing := [stem + part for part in parts if part not in beside]:
        cause = f"{name} is not complete without {listed(missing)}."
        raise InputError(cause, "Keep all the files of that name together.", code="part_of_layer")
    if found[0] != "shapefile":  # MapInfo's charset "Neutral" would be read in the system's own
        return [Dataset(stem, found[0], address, read, "utf-8" if found[0] == "MapInfo" else None)]
    if 2 * int.from_bytes(head[24:28]) > beside.get(".shp", 0):  # its length, in 16-bit words
        raise EOFError  # which `opening` puts into words
    return [Dataset(stem, "shapefile", address, read, None if ".cpg" in beside else "utf-8")]


def _address(path: Path) -> str:
    """pyogrio takes a path for a URL, in which ! and ; mean something, unless it starts /vsi."""
    return f"/vsisubfile/0,{path}" if re.search("[!;]", str(path)) else str(path)


def _is_listed(name: str) -> bool:
    return PurePosixPath(name).suffix.lower() in GIS_SUFFIXES and not name.startswith(".")


def _read_member(path: Path, member: zipfile.ZipInfo, size: int) -> bytes:
    with zipfile.ZipFile(path) as archive, archive.open(member) as file:
        return file.read(size)
