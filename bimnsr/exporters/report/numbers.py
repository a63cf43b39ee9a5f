"""Figures as the report prints them: a decimal point, as on the sheets, and thousands parted by a thin space."""

import math
from dataclasses import dataclass

from bimnsr.model import units
from bimnsr.model.checks import NO_CAPACITY_RATIO, Check
from bimnsr.model.units import KILOGRAM_FORCE, Unit

NOTHING = "—"
GROUPED_FROM = 10_000
POWERS_FROM = 1e8
_SUPERSCRIPT = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_TONNE = 1e3 * KILOGRAM_FORCE
_MKS = {
    units.KN: Unit("tf", _TONNE),
    units.KN_M: Unit("tf·m", _TONNE * 1e3),
    units.KN_PER_M: Unit("tf/m", _TONNE / 1e3),
    units.KN_M_PER_M: Unit("tf·m/m", _TONNE),
    units.KPA: Unit("tf/m²", _TONNE / 1e6),
    units.MPA: Unit("kgf/cm²", KILOGRAM_FORCE / 100),
}


def fixed(value: float, decimals: int = 2) -> str:
    if not math.isfinite(value):
        return "∞" if value > 0 else NOTHING
    text = f"{value:z{',' if abs(value) >= GROUPED_FROM else ''}.{decimals}f}"
    return text.replace(",", "\N{NARROW NO-BREAK SPACE}").replace("-", "−")


def brief(value: float) -> str:
    """About four significant figures, without trailing zeros."""
    if not math.isfinite(value):
        return fixed(value)
    if abs(value) >= POWERS_FROM:
        mantissa, power = f"{value:.3e}".split("e")
        return f"{mantissa}×10{str(int(power)).translate(_SUPERSCRIPT)}"
    decimals = next(places for places, least in enumerate((1000, 100, 1, 0.1, 0)) if abs(value) >= least)
    text = fixed(value, decimals)
    return text.rstrip("0").rstrip(".") if decimals else text


def percent(share: float, decimals: int = 1) -> str:
    return f"{fixed(100 * share, decimals)}\N{NO-BREAK SPACE}%"


def metres(length: float) -> str:
    return fixed(length / 1000, 3 if round(length) % 10 == 5 else 2)


def ratio(value: float) -> str:
    """Rounded up, so that a ratio that fails never reads as 1."""
    return f"≥ {NO_CAPACITY_RATIO:.0f}" if value >= NO_CAPACITY_RATIO else fixed(math.ceil(round(value * 100, 7)) / 100)


def verdict(ok: bool) -> str:
    return "Cumple" if ok else "NO CUMPLE"


@dataclass(frozen=True, slots=True)
class Units:
    """With `mks`, forces and stresses are repeated in brackets in tonnes-force and kgf/cm²."""

    mks: bool = False

    def label(self, unit: Unit) -> str:
        return f"{unit.label} [{_MKS[unit].label}]" if self._repeats(unit) else unit.label

    def number(self, value: float, unit: Unit, decimals: int | None = None) -> str:
        """For a cell under a `label`."""
        shown = brief(unit.of(value)) if decimals is None else fixed(unit.of(value), decimals)
        return f"{shown}\N{NO-BREAK SPACE}[{brief(_MKS[unit].of(value))}]" if self._repeats(unit) else shown

    def quantity(self, value: float, unit: Unit, decimals: int | None = None) -> str:
        shown = f"{Units().number(value, unit, decimals)}\N{NO-BREAK SPACE}{unit.label}".strip()
        return f"{shown} [{Units().quantity(value, _MKS[unit])}]" if self._repeats(unit) else shown

    def compared(self, check: Check) -> tuple[str, str]:
        """Its demand and its capacity."""
        return self.number(check.demand, check.unit), self.number(check.capacity, check.unit)

    def _repeats(self, unit: Unit) -> bool:
        return self.mks and unit in _MKS
