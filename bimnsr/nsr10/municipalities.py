"""The municipalities of Apéndice A-4 and the microzones of Bogotá and Cali."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path


@dataclass(frozen=True, slots=True)
class Municipality:
    """`code` is the DANE code. Names keep the regulation's spelling."""

    code: str
    department: str
    name: str
    aa: float
    av: float
    ad: float


@dataclass(frozen=True, slots=True)
class MicrozoneCurve:
    """A row of a decree's table. For the damage threshold `aa` and `av` hold Ad. A blank cell reads 0."""

    code: str
    zone: str
    curve: str
    level: str
    aa: float
    av: float
    fa: float
    fv: float
    t0: float
    tc: float
    tl: float
    a0: float


MICROZONATION_DECREES = {"11001": "Decreto 523 de 2010", "76001": "Decreto 411.0.20.0158 de 2014"}

# Medellín, Manizales, Armenia, Pereira, Dosquebradas and Santa Rosa de Cabal have studies that are not built in.
OTHER_MICROZONATIONS = ("05001", "17001", "63001", "66001", "66170", "66682")


@cache
def municipalities() -> tuple[Municipality, ...]:
    return tuple(Municipality(row[0], row[1], row[2], *map(float, row[3:])) for row in _rows("municipalities.csv"))


@cache
def microzone_curves(code: str) -> tuple[MicrozoneCurve, ...]:
    rows = (row for row in _rows("microzones.csv") if row[0] == code)
    return tuple(MicrozoneCurve(code, row[1], row[2], row[3], *(float(cell or 0) for cell in row[4:])) for row in rows)


def _rows(name: str) -> list[list[str]]:
    text = (Path(__file__).parent / "data" / name).read_text(encoding="utf-8")
    return list(csv.reader(text.splitlines()))[1:]
