"""Regenerates the coordinate system table, the geoid and their test values from PROJ.

Needs pyproj, and `egm96_15.gtx` from PROJ's data (Debian: proj-data).

    python3 tools/make_geodesy.py /usr/share/proj/egm96_15.gtx
"""

import functools
import gzip
import math
import random
import re
import struct
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path

from pyproj import CRS, Transformer, database
from pyproj.enums import PJType
from pyproj.exceptions import CRSError, ProjError

PROJECT = Path(__file__).resolve().parent.parent
HELMERT = ("x", "y", "z", "rx", "ry", "rz", "s")
KINDS = [
    PJType.GEOGRAPHIC_2D_CRS,
    PJType.GEOGRAPHIC_3D_CRS,
    PJType.PROJECTED_CRS,
    PJType.COMPOUND_CRS,
]
TESTED_BY_CODE = 500
TESTED_BY_WKT = 60

Place = tuple[float, float]


def systems() -> Iterator[tuple[int, CRS, bool]]:
    """Each code, the horizontal part of its system, and whether it is deprecated."""
    seen: set[int] = set()
    for authority in ("EPSG", "ESRI"):
        for info in database.query_crs_info(authority, KINDS, allow_deprecated=True):
            if not info.code.isdigit() or int(info.code) in seen:
                continue
            seen.add(int(info.code))
            crs = CRS.from_authority(authority, info.code)
            crs = crs.sub_crs_list[0] if crs.is_compound else crs
            # The others are on other planets.
            if crs.ellipsoid and abs(crs.ellipsoid.semi_major_metre - 6.375e6) < 2e4:
                yield int(info.code), crs, info.deprecated


def middle(crs: CRS) -> Place:
    area = crs.area_of_use
    if area is None:
        return 0.0, 0.0
    east = area.east if area.east >= area.west else area.east + 360
    return ((area.west + east) / 2 + 180) % 360 - 180, (area.south + area.north) / 2


@functools.cache
def from_wgs84(geodetic_wkt: str) -> Transformer:
    return Transformer.from_crs(4326, CRS.from_wkt(geodetic_wkt).to_2d(), always_xy=True)


def helmert_of(step: str) -> list[float]:
    """One step of a pipeline as a position vector transformation."""
    given = dict(re.findall(r"(\w+)=(\S+)", step))
    values = [float(given.get(name, 0)) for name in HELMERT]
    if given.get("convention") == "coordinate_frame":
        values[3:6] = [-angle for angle in values[3:6]]
    # Molodensky-Badekas turns and scales about a pivot.
    px, py, pz = (float(given.get(name, 0)) for name in ("px", "py", "pz"))
    rx, ry, rz = (math.radians(angle / 3600) for angle in values[3:6])
    scale = values[6] * 1e-6
    values[0] -= scale * px - rz * py + ry * pz
    values[1] -= rz * px + scale * py - rx * pz
    values[2] -= -ry * px + rx * py + scale * pz
    return [-value for value in values] if "inv" in step.split() else values


def datum_shift(crs: CRS) -> list[float] | None:
    """The shift to WGS 84 that PROJ uses, without grids, in the middle of the system's area."""
    if crs.geodetic_crs is None:
        return None
    transformer = from_wgs84(crs.geodetic_crs.to_wkt())
    transformer.transform(*middle(crs))
    try:
        used = transformer.get_last_used_operation()
    except ProjError:
        used = transformer
    steps = used.definition.split(" step ")
    if "allpark" in used.description or any("geogoffset" in step for step in steps):
        return None
    shifts = [helmert_of(step) for step in steps if re.search("helmert|molobadekas", step)]
    return [-sum(shift[index] for shift in shifts) for index in range(len(HELMERT))]


def esri_wkt(crs: CRS) -> str:
    try:
        return crs.to_wkt("WKT1_ESRI") or ""
    except CRSError:
        return ""


def table_row(code: int, crs: CRS) -> str | None:
    """Code, name, Esri's name, Esri's name for the datum, unit, shift and PROJ definition."""
    try:
        words = (crs.to_proj4() or "").split()
        shift = datum_shift(crs)
    except (CRSError, ProjError):
        return None
    if not words:
        return None
    noise = ("+no_defs", "+type", "+wktext", "+towgs84", "+nadgrids", "+vunits")
    definition = " ".join(word for word in words if not word.startswith(noise))
    for datum, ellipsoid in (("NAD27", "clrk66"), ("NAD83", "GRS80"), ("WGS84", "WGS84")):
        definition = definition.replace(f"+datum={datum}", f"+ellps={ellipsoid}")
    wkt = esri_wkt(crs)
    names = [re.search(pattern, wkt) for pattern in ('"([^"]*)"', r'DATUM\["([^"]*)"')]
    cells = [str(code), crs.name, *(name[1] if name else "" for name in names)]
    cells.append(f"{crs.axis_info[0].unit_conversion_factor:.16g}")
    cells.append("" if shift is None else ",".join(f"{round(n, 6) + 0:.10g}" for n in shift))
    return "\t".join([*cells, definition])


def reference_row(label: str, crs: CRS, dice: random.Random) -> str | None:
    """A point near the middle of the system's area, and where PROJ puts it."""
    longitude, latitude = (angle + dice.uniform(-0.05, 0.05) for angle in middle(crs))
    try:
        transformer = Transformer.from_crs(crs, 4326, always_xy=True)
        x, y = transformer.transform(longitude, latitude, direction="INVERSE")
        x, y = round(x, 7), round(y, 7)
        longitude, latitude = transformer.transform(x, y)
    except ProjError:
        return None
    if not math.isfinite(longitude):
        return None
    return f"{label}\t{x}\t{y}\t{longitude:.8f}\t{latitude:.8f}"


def write_systems() -> None:
    found = list(systems())
    # A name can belong to several codes; the reader takes the first.
    found.sort(key=lambda system: (system[2], system[0]))
    rows = filter(None, (table_row(code, crs) for code, crs, _ in found))
    packed = gzip.compress("\n".join(rows).encode(), mtime=0)
    (PROJECT / "assets/crs.tsv.gz").write_bytes(packed)

    dice = random.Random(1)
    current = [(code, crs) for code, crs, deprecated in found if not deprecated]
    cases = [(str(code), crs) for code, crs in dice.sample(current, TESTED_BY_CODE)]
    for number, (_, crs) in enumerate(dice.sample(current, TESTED_BY_WKT)):
        wkt = crs.to_wkt() if number % 4 == 0 else esri_wkt(crs)
        # With no name or code to look up, the definition itself has to be read.
        wkt = re.sub(r",ID\[[^]]*\]|,USAGE\[.*\]\](?=\]$)", "", wkt)
        cases.append((re.sub('"[^"]*"', '"Custom"', wkt, count=1) if number % 2 == 0 else wkt, crs))
    rows = filter(None, (reference_row(label, crs, dice) for label, crs in cases if label))
    (PROJECT / "tests/data/proj-reference.tsv").write_text("\n".join(rows) + "\n", "utf-8")


def write_geoid(grid: Path) -> None:
    """Centimetres from the south-west, each less its guess from the west and south neighbours."""
    data = grid.read_bytes()
    rows, columns = struct.unpack_from(">2i", data, 32)
    heights = [
        round(100 * metres) for metres in struct.unpack_from(f">{rows * columns}f", data, 40)
    ]
    rises = [here - south for here, south in zip(heights, [0] * columns + heights)]
    residues = [here - west for here, west in zip(rises, [0, *rises])]
    zigzag = [2 * value if value >= 0 else -2 * value - 1 for value in residues]
    planes = bytes(value & 255 for value in zigzag) + bytes(value >> 8 for value in zigzag)
    (PROJECT / "assets/egm96.bin.gz").write_bytes(gzip.compress(planes, mtime=0))


if __name__ == "__main__":
    # PROJ strings do lose information; the table keeps what matters in its other columns.
    warnings.simplefilter("ignore")
    write_geoid(Path(sys.argv[1]))
    write_systems()
