"""Concrete, bar sizes and the grades of energy dissipation."""

from dataclasses import dataclass
from typing import Literal

from bimnsr.model.units import GRAVITY

Grade = Literal["DMI", "DMO", "DES"]

CONCRETE_WEIGHT = 2400e-12 * GRAVITY  # N/mm³, reinforced concrete in Table B.3.2-1
STEEL_MODULUS = 200_000.0


@dataclass(frozen=True, slots=True)
class Concrete:
    fc: float
    ec: float


@dataclass(frozen=True, slots=True)
class BarSize:
    name: str
    diameter: float
    area: float
    kg_per_m: float
