"""Quantities as people type them ("210 kg/cm2", "20,4 t/m²", "45 cm"), read into internal units.

A bare number takes the unit named first for its kind. Kilograms and tonnes are weights.
"""

import math
import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Annotated

from pydantic import PlainValidator

from bimnsr.model.findings import InputError
from bimnsr.model.materials import BarSize
from bimnsr.model.sections import Circle, Ell, Rect, Section, Tee
from bimnsr.model.units import KILOGRAM_FORCE
from bimnsr.nsr10.materials import BAR_SIZES

_LENGTHS = {"m": 1e3, "cm": 10.0, "mm": 1.0, "in": 25.4, "ft": 304.8}
_FORCES = {"kn": 1e3, "n": 1.0, "mn": 1e6, "kg": KILOGRAM_FORCE, "t": 1e3 * KILOGRAM_FORCE}
_STRESSES = {"mpa": 1.0, "kpa": 1e-3, "pa": 1e-6, "gpa": 1e3, "psi": 6.894757e-3, "ksi": 6.894757}
_SPELLINGS = {"kgf": "kg", "tf": "t", "ton": "t", "tonf": "t", "tn": "t", "mts": "m", "cms": "cm", "grados": "deg"}
_NUMBER_AND_UNIT = re.compile(r"([+-]?(?:\d[\d.,]*|[.,]\d+)(?:e[+-]?\d+)?)(.*)")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*")


def _force_per(power: int) -> dict[str, float]:
    suffix = str(power) if power > 1 else ""
    return {f"{f}/{name}{suffix}": a / b**power for f, a in _FORCES.items() for name, b in _LENGTHS.items()}


def _plain(text: str) -> str:
    """Lower case without spaces, and with ² as 2."""
    return re.sub(r"[\s^]", "", unicodedata.normalize("NFKC", text.replace("º", "°"))).lower().replace("−", "-")


def _readings(digits: str) -> list[float]:
    """The values that a number may stand for: two where a lone separator may mark either decimals or thousands."""
    try:
        if _GROUPED.fullmatch(digits):
            whole = float(re.sub(r"[.,]", "", digits))
            return [whole / 1000, whole] if len(re.findall(r"[.,]", digits)) == 1 else [whole]
        integer, mark, decimals = digits.rpartition("," if digits.rfind(",") > digits.rfind(".") else ".")
        if mark and mark not in integer and _GROUPED.fullmatch(integer):
            return [float(re.sub(r"[.,]", "", integer) + "." + decimals)]
        return [float(digits.replace(",", "."))]
    except ValueError:
        return []


@dataclass(frozen=True)
class Quantity:
    """A kind of quantity. `low` and `high`, in the `bare` unit, refuse what can only be a slip of units."""

    bare: str
    units: Mapping[str, float] = field(hash=False)
    low: float
    high: float

    def __call__(self, typed: object) -> float:
        readings, unit = self._split(typed)
        scale = self.units[_plain(self.bare)]
        values = [float(f"{reading * self.units[unit]:.15g}") for reading in readings]
        sensible = [value for value in values if self.low * scale - 1e-12 <= value <= self.high * scale + 1e-12]
        if len(sensible) > 1:
            raise InputError("quantity.ambiguous", typed=typed, small=f"{readings[0]:g}", large=f"{readings[1]:g}")
        if not sensible:
            read = f"{values[0] / scale:g}"
            raise InputError("quantity.range", typed=typed, read=read, low=self.low, high=self.high, unit=self.bare)
        return sensible[0]

    def _split(self, typed: object) -> tuple[list[float], str]:
        if isinstance(typed, int | float) and not isinstance(typed, bool):
            return [float(str(typed))], _plain(self.bare)
        match = _NUMBER_AND_UNIT.fullmatch(_plain(typed)) if isinstance(typed, str) else None
        if not match or not (readings := _readings(match[1])):
            raise InputError("quantity.unreadable", typed=typed, unit=self.bare)
        unit = re.sub(r"[a-z]+", lambda word: _SPELLINGS.get(word[0], word[0]), match[2].rstrip("."))
        unit = re.sub(r"[·*.-]", "", unit) or _plain(self.bare)
        if unit not in self.units:
            raise InputError("quantity.unit", typed=typed, unit=self.bare)
        return readings, unit


def length(bare: str, low: float, high: float) -> Quantity:
    return Quantity(bare, _LENGTHS, low, high)


def stress(bare: str, low: float, high: float) -> Quantity:
    return Quantity(bare, _STRESSES | _force_per(2), low, high)


def strength(low: float, high: float) -> Quantity:
    """A grade of concrete or steel, by the equivalences of Apéndice C-F: 210 kg/cm² and 3000 psi are 21 MPa."""
    return Quantity("MPa", _STRESSES | _force_per(2) | {"kg/cm2": 0.1, "psi": 0.007, "ksi": 7.0}, low, high)


def force(low: float, high: float) -> Quantity:
    return Quantity("kN", _FORCES, low, high)


def force_per_length(low: float, high: float) -> Quantity:
    return Quantity("kN/m", _force_per(1), low, high)


def moment(low: float, high: float) -> Quantity:
    return Quantity("kNm", {f + name: a * b for f, a in _FORCES.items() for name, b in _LENGTHS.items()}, low, high)


def unit_weight(low: float, high: float) -> Quantity:
    return Quantity("kN/m3", _force_per(3), low, high)


def angle(low: float, high: float) -> Quantity:
    return Quantity("deg", {"deg": math.pi / 180, "°": math.pi / 180, "rad": 1.0}, low, high)


def number(low: float, high: float) -> Quantity:
    return Quantity("", {"": 1.0, "%": 0.01}, low, high)


def read_section(typed: object) -> Section:
    """`40x45`, `D40`, `T60x60x25x25` or `L60x60x25x25`, in centimetres unless a unit follows."""
    pattern = r"([dø⌀φtl]?)=?([\d.,]+(?:[x×*][\d.,]+)*)([a-z]*)"
    match = re.fullmatch(pattern, _plain(typed)) if isinstance(typed, str) else None
    if match:
        # Without a unit, 200x200 is more likely millimetres than a section of two metres.
        side = length("cm", 8, 500 if match[3] else 195)
        sizes = [side(size + match[3]) for size in re.split(r"[x×*]", match[2])]
        match match[1], sizes:
            case "", [b, h]:
                return Rect(b, h)
            case "d" | "ø" | "⌀" | "φ", [d]:
                return Circle(d)
            case "t" | "l" as shape, [b, h, web, flange] if web < b and flange < h:
                return (Tee if shape == "t" else Ell)(b, h, web, flange)
    raise InputError("quantity.section", typed=typed)


def read_bar_size(typed: object) -> BarSize:
    """`#5`, `No. 5` or `16M`."""
    if isinstance(typed, BarSize):
        return typed
    name = re.sub(r"^(no\.?|n°|#)", "#", _plain(str(typed))).upper()
    if name not in BAR_SIZES:
        raise InputError("quantity.bar_size", typed=typed)
    return BAR_SIZES[name]


@dataclass(frozen=True)
class Reading:
    """A reader whose refusals pydantic reports with their key."""

    reader: Callable[[object], object]

    def __call__(self, typed: object) -> object:
        try:
            return self.reader(typed)
        except InputError as refusal:
            raise ValueError(refusal.message) from refusal


def read_by(reader: Callable[[object], object]) -> PlainValidator:
    """For `Annotated`: the field is read by `reader`."""
    return PlainValidator(Reading(reader), json_schema_input_type=float | str)


Coordinate = Annotated[float, read_by(length("m", -2000, 2000))]
Distance = Annotated[float, read_by(length("m", 0, 500))]
Size = Annotated[float, read_by(length("cm", 3, 500))]
Thickness = Annotated[float, read_by(length("cm", 3, 95))]
Cover = Annotated[float, read_by(length("mm", 15, 150))]
ConcreteStrength = Annotated[float, read_by(strength(17, 100))]
AreaLoad = Annotated[float, read_by(stress("kPa", 0, 60))]
SoilPressure = Annotated[float, read_by(stress("kPa", 10, 5000))]
Angle = Annotated[float, read_by(angle(-360, 360))]
TypedSection = Annotated[Section, read_by(read_section)]
TypedBarSize = Annotated[BarSize, read_by(read_bar_size)]
