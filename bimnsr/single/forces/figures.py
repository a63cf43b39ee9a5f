"""The numbers and the units in the cells of a table."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from bimnsr.model.findings import InputError
from bimnsr.model.units import KILOGRAM_FORCE
from bimnsr.settings.quantities import force, length, moment
from bimnsr.single.forces.grids import Cell

Dimension = Literal["force", "moment", "length"]

_KIP = 453.59237 * KILOGRAM_FORCE
_LENGTHS = dict(length("m", 0, 0).units)
_FORCES = dict(force(0, 0).units) | {"kip": _KIP, "kips": _KIP, "lb": _KIP / 1000}
_FORCES |= {"kgf": _FORCES["kg"]} | dict.fromkeys(("tf", "ton", "tonf", "tn"), _FORCES["t"])
_MOMENTS = {f + name: a * b for f, a in _FORCES.items() for name, b in _LENGTHS.items()} | dict(moment(0, 0).units)
UNITS: dict[Dimension, dict[str, float]] = {"force": _FORCES, "moment": _MOMENTS, "length": _LENGTHS}

_FIGURE = re.compile(r"([+-]?)(\d[\d.,]*|[.,]\d+)(e[+-]?\d{1,3})?([a-z].*)?")
_DOUBTFUL = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*")
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_OTHER = {".": ",", ",": "."}


def unit_size(typed: str, dimension: Dimension) -> float | None:
    return UNITS[dimension].get(re.sub(r"[\s·*.×⋅()\[\]_-]", "", typed).lower())


def is_unit(typed: str) -> bool:
    return any(unit_size(typed, dimension) for dimension in UNITS)


def stated_units(typed: str) -> dict[Dimension, float]:
    """From "kN, m", "tonf-m" or "kgf cm"."""
    words = re.findall(r"[^\W\d_]+", typed)
    sizes = [unit_size(words[0], "force"), unit_size(words[1], "length")] if len(words) == 2 else []
    if not (sizes and sizes[0] and sizes[1]):
        raise InputError("forces.units_unreadable", typed=typed)
    return {"force": sizes[0], "length": sizes[1], "moment": sizes[0] * sizes[1]}


def _parts(cell: str) -> re.Match[str] | None:
    text = unicodedata.normalize("NFKC", cell).lower().replace("−", "-").replace("–", "-")
    text = re.sub(r"^\((.*)\)$", r"-\1", _SPACED_THOUSANDS.sub("", text))
    return _FIGURE.fullmatch(re.sub(r"(?<!\d) | (?!\d)", "", text))


def is_figure(cell: Cell) -> bool:
    return not isinstance(cell, str) or _parts(cell) is not None


def _decimal_mark(digits: str) -> str:
    """The decimal mark that a number shows beyond doubt, if any."""
    marks = re.findall(r"[.,]", digits)
    if not marks or _DOUBTFUL.fullmatch(digits):
        return ""
    return _OTHER[marks[-1]] if _GROUPS.fullmatch(digits) else marks[-1]


@dataclass(frozen=True, slots=True)
class Notation:
    """A table's `decimal` mark, if it has just one, and whether it is known to part `thousands` with the other."""

    decimal: str
    thousands: bool

    @classmethod
    def of(cls, cells: Iterable[Cell], stated: str | None) -> "Notation":
        if stated:
            return cls(stated, True)
        digits = {parts[2] for cell in set(cells) if isinstance(cell, str) and (parts := _parts(cell))}
        marks = set(map(_decimal_mark, digits)) - {""}
        if len(marks) != 1:
            return cls("", False)
        mark = marks.pop()
        return cls(mark, any(_OTHER[mark] in each and not _DOUBTFUL.fullmatch(each) for each in digits))

    def read(self, cell: Cell, place: str) -> tuple[float, str]:
        """The number, and the unit that follows it."""
        value, unit = self._read(cell, place) if isinstance(cell, str) else (float(cell), "")
        if not math.isfinite(value):
            raise InputError("forces.not_a_number", place=place, typed=cell)
        return value, unit

    def _read(self, cell: str, place: str) -> tuple[float, str]:
        if not cell:
            raise InputError("forces.empty_cell", place=place)
        if not (parts := _parts(cell)):
            raise InputError("forces.not_a_number", place=place, typed=cell)
        sign, digits, power, unit = (part or "" for part in parts.groups())
        mark = _decimal_mark(digits) or ("." if power and "." in digits else "," if power else self.decimal)
        if _DOUBTFUL.fullmatch(digits) and mark not in (digits[-4], _OTHER[digits[-4]] if self.thousands else None):
            small, large = f"{float(digits.replace(',', '.')):g}", re.sub(r"[.,]", "", digits)
            raise InputError("forces.ambiguous", place=place, typed=cell, small=small, large=large)
        whole, _, decimals = digits.partition(mark or ".")
        if not (whole.isdigit() or not whole or _GROUPS.fullmatch(whole)) or re.search(r"[.,]", decimals):
            raise InputError("forces.not_a_number", place=place, typed=cell)
        return float(f"{sign}0{re.sub(r'[.,]', '', whole)}.{decimals}0{power}"), unit
