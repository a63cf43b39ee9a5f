"""Checks of a column's size, of the amount of its steel, and of its strength under axial force and bending."""

import math
from collections.abc import Callable, Iterator, Sequence

from bimnsr.design.columns.demands import Demands
from bimnsr.design.columns.storeys import SIDE_BY_AXIS, ColumnStorey, least_side, thinner_side
from bimnsr.design.columns.verifying.placed import Face, PlacedStorey
from bimnsr.mechanics.interaction_search import worst_load
from bimnsr.model.checks import Check, Side
from bimnsr.model.geometry import Array
from bimnsr.model.sections import Circle, Ell, Rect, Section, Tee, area
from bimnsr.model.units import KN, KN_M, MM, MM2, MPA, NONE
from bimnsr.nsr10 import columns, slenderness
from bimnsr.nsr10.seismic_beams import LEAST_CONCRETE

SIZE_CLAUSES = {"DMO": "C.21.3.5.1", "DES": "C.21.6.1.1"}
STEEL_CLAUSES = {"DMI": "C.10.9.1", "DMO": "C.21.3.5.2", "DES": "C.21.6.3.1"}
ONE_SIDED = 2.0  # a moment this many times the other, each over its side, is cured by that side alone


def size_checks(storey: ColumnStorey) -> Iterator[Check]:
    member, grade = storey.member, storey.grade
    if grade == "DMI":
        return
    section, clause = member.section, SIZE_CLAUSES[grade]
    side, flanged, grow = least_side(section), isinstance(section, Tee), thinner_side(section)
    yield Check("column.least_side", member.id, clause, columns.least_side(grade, flanged=flanged), side, MM, grow=grow)
    yield Check("column.concrete", member.id, "C.21.1.4.2", LEAST_CONCRETE, member.concrete.fc, MPA)
    if flanged:
        yield Check("column.least_area", member.id, clause, columns.least_area(grade), area(section), MM2, grow="both")
    if grade == "DES" and isinstance(section, Rect):
        longer = max(section.b, section.h)
        inputs = {"short": (side, MM), "long": (longer, MM)}
        least = columns.least_side_ratio(side)
        yield Check("column.side_ratio", member.id, "C.21.6.1.2", least, side / longer, NONE, inputs, grow=grow)


def count_check(placed: PlacedStorey) -> Check:
    storey = placed.storey
    least = columns.least_bars(storey.grade, circular_hoops=isinstance(storey.member.section, Circle))
    clause = "C.10.9.2" if least == 4 else "C.21.6.3.2"
    return Check("column.bars", storey.member.id, clause, least, len(placed.lines), NONE, grow="both")


def steel_checks(placed: PlacedStorey) -> Iterator[Check]:
    member, clause = placed.storey.member, STEEL_CLAUSES[placed.storey.grade]
    gross = area(member.section)
    least, most = sorted(face.whole.section.steel_area for face in placed.faces)
    inputs = {"Ag": (gross, MM2)}
    yield Check("column.least_steel", member.id, clause, columns.LEAST_STEEL_RATIO * gross, least, MM2, inputs)
    limit = columns.GREATEST_STEEL_RATIO * gross
    yield Check("column.greatest_steel", member.id, clause, most, limit, MM2, inputs, grow="both")


def slenderness_checks(storey: ColumnStorey, demands: Demands, names: Sequence[str]) -> Iterator[Check]:
    for found, grow in zip(demands.slenderness, SIDE_BY_AXIS, strict=True):
        inputs = {
            "klu": (found.effective_length, MM),
            "r": (found.radius, MM),
            "Pu": (found.axial, KN),
            "Pc": (found.critical, KN),
            "Cm": (found.gradient, NONE),
            "delta": (found.braced, NONE),
            "Q": (found.stability, NONE),
            "delta_s": (found.sway, NONE),
        }
        total, limit, name = found.braced * found.sway, slenderness.GREATEST_MAGNIFIER, names[found.combination]
        yield Check("column.slenderness", storey.member.id, "C.10.10.2.1", total, limit, NONE, inputs, name, grow=grow)


def strength_checks(placed: PlacedStorey, demands: Demands, names: Sequence[str]) -> Iterator[Check]:
    for face, points in zip(placed.faces, demands.points, strict=True):
        yield from _at_face(placed.storey, face, points, lambda row: names[demands.combination[row]])


def bent_side(section: Section, mz: float, my: float) -> Side:
    along_b, along_h = abs(mz) / section.b, abs(my) / section.h
    return "b" if along_b > ONE_SIDED * along_h else "h" if along_h > ONE_SIDED * along_b else "both"


def _at_face(storey: ColumnStorey, face: Face, points: Array, name: Callable[[int], str]) -> Iterator[Check]:
    member, capacity, place = storey.member, face.developed, storey.place(face.elevation)
    section = capacity.section
    steel = {"Ast": (section.steel_area, MM2), "fy": (section.tensile_strength / section.steel_area, MPA)}

    row = int(points[:, 0].argmax())
    inputs = {**steel, "Ag": (section.gross_area, MM2), "fc": (section.fc, MPA), "Po": (section.squash_load, KN)}
    force, strength = float(points[row, 0]), capacity.max_compression
    yield Check("column.compression", member.id, "C.10.3.6.2", force, strength, KN, inputs, name(row), place, "both")

    row = int(points[:, 0].argmin())
    if (force := -float(points[row, 0])) > 0:
        yield Check(
            "column.tension", member.id, "C.10.2", force, capacity.max_tension, KN, steel, name(row), place, "both"
        )

    row = int(capacity.bending_ratios(points).argmax())
    axial, mz, my = points[row].tolist()
    strength = float(capacity.design.strength(axial, (mz, my)))
    if isinstance(member.section, Tee | Ell):
        # Their design surface may fold over, so a load that the table passes is also sought on the surface itself.
        exact = worst_load(section, capacity.phi, points, exact_above=1.0)
        if exact.ratio > 1 and math.hypot(my, mz) <= strength:
            row = exact.row
            axial, mz, my = points[row].tolist()
            strength = math.hypot(my, mz) / exact.ratio
    inputs = {"Pu": (axial, KN), "Muy": (my, KN_M), "Muz": (mz, KN_M), "fc": (section.fc, MPA), **steel}
    grow = bent_side(member.section, mz, my)
    yield Check(
        "column.bending", member.id, "C.10.3", math.hypot(my, mz), strength, KN_M, inputs, name(row), place, grow
    )
