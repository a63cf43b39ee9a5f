"""The steel that masonry may have and must have (D.4.2, D.7, D.8)."""

import math
from dataclasses import dataclass

from bimnsr.model.materials import BarSize
from bimnsr.nsr10.masonry import MasonryClass, cell_size, nominal_thickness

WIRE = BarSize("4M", 4.0, 12.6, 0.099)  # the least joint steel of D.4.2.2.2, and a deformed wire of NTC 5806
WIRE_COVER = 12.0  # D.4.2.4.2, as if exposed
LEAST_CELL = 50.0  # D.3.6.4.1
LEAST_NOMINAL_THICKNESS = 120.0  # D.7.1.3 and D.8.1.3
EDGE_STEEL = 2 * 71.0  # two No.3 at the foot, at the top and at each opening, D.7.3.3(c) and (d)
PAST_AN_OPENING = 600.0
HOOK_IN_DIAMETERS = 13.0  # what a standard hook in grout is worth, by TMS 402: D.4.2.5.1 gives no figure


@dataclass(frozen=True, slots=True)
class SteelRules:
    """Of one `chapter`. Ratios are on the gross section, and `end_bar` is a diameter."""

    chapter: str
    least_fm: float
    each_way: float
    both_ways: float
    vertical_spacing: float
    end_bar: float
    wire_spacing: float
    bond_beam_spacing: float


_REINFORCED = SteelRules("D.7", 10.0, 0.0007, 0.0020, 1200.0, 12.0, 600.0, 1200.0)
RULES: dict[MasonryClass, SteelRules] = {
    "fully_grouted": _REINFORCED,
    "reinforced": _REINFORCED,
    "partially_reinforced": SteelRules("D.8", 8.0, 0.00027, 0.0, 2400.0, 9.5, 800.0, 3000.0),
}


def special_spacing(length: float, height: float, module: float) -> float:
    """Of the verticals and the shear steel of a DES wall (D.7.2.1.1). No bars are closer than their cells."""
    return max(min(length / 3, height / 3, 1200.0), module)


def hinge_spacing(thickness: float) -> float:
    """Of the shear steel where a plastic hinge may form (D.5.8.4.1)."""
    return min(3 * nominal_thickness(thickness), 600.0)


def largest_bar(thickness: float, module: float) -> float:
    """The diameter (D.4.2.2.1)."""
    return min(25.4 if nominal_thickness(thickness) >= 200 else 20.0, min(cell_size(thickness, module)) / 3)


def cover(db: float) -> float:
    """Of a bar in a cell, as if exposed (D.4.2.4.1)."""
    return 50.0 if db > 16 else 40.0


def development_length(db: float, fy: float, fm: float, clear_cover: float) -> float:
    """ld in grout (D.4.2-1), which is also the lap (D.4.2.5.3)."""
    return max(1.5 * db**2 * fy / (min(max(clear_cover, 1.0), 5 * db) * math.sqrt(fm)), 300.0)


def grout_strength(fm: float) -> float:
    """The least f'cr (D.3.5.3)."""
    return max(1.25 * fm, 12.5)
