"""Checks of the shear strength of a column, zone by zone."""

import math
from collections.abc import Iterator, Sequence

from bimnsr.design.columns import twist
from bimnsr.design.columns.shear import ShearCase
from bimnsr.design.columns.storeys import SIDE_BY_AXIS, ColumnStorey
from bimnsr.design.columns.verifying.hoop_checks import Stretch
from bimnsr.model.checks import Check
from bimnsr.model.units import KN, KN_M, MM, MM2, MPA, NONE, Unit
from bimnsr.nsr10 import shear, torsion


def shear_checks(
    storey: ColumnStorey, cases: Sequence[ShearCase], stretches: Sequence[Stretch], names: Sequence[str]
) -> Iterator[Check]:
    pairs = [(case, stretch) for case in cases for stretch in stretches]
    if not pairs:
        return
    by_check: dict[str, list[tuple[ShearCase, Stretch]]] = {}
    for pair in pairs:
        probable = storey.grade == "DES" and not storey.walled(pair[0].axis)
        by_capacity = "column.probable_shear" if probable else "column.capacity_shear"
        by_check.setdefault(by_capacity if pair[0].height else "column.shear", []).append(pair)
    for check_id, chosen in by_check.items():
        yield strength_check(check_id, storey, chosen, names)
    limit, case, stretch = min(((_limit(*pair), *pair) for pair in pairs), key=lambda row: row[0] / row[2].spacing)
    if limit < math.inf:
        av, place = stretch.hoops.legs[case.axis].area, storey.place(stretch.elevation)
        inputs = {"d": (case.depth, MM), "bw": (case.width, MM), "Av": (av, MM2), "fc": (case.fc, MPA)}
        inputs["fyt"] = (stretch.hoops.fy, MPA)
        member, name = storey.member.id, names[case.combination]
        yield Check("column.shear_spacing", member, "C.11.4.5", stretch.spacing, limit, MM, inputs, name, place, "both")


def strength_check(
    check_id: str, storey: ColumnStorey, pairs: Sequence[tuple[ShearCase, Stretch]], names: Sequence[str]
) -> Check:
    case, stretch = max(pairs, key=lambda pair: pair[0].force / max(_design_strength(*pair), 1.0))
    vc, vs = _parts(case, stretch)
    inputs: dict[str, tuple[float, Unit]] = {
        "Vu": (case.analysed, KN),
        "Nu": (case.axial, KN),
        "Ag": (case.gross_area, MM2),
        "fc": (case.fc, MPA),
        "bw": (case.width, MM),
        "d": (case.depth, MM),
        "Av": (_spare_area(case, stretch), MM2),
        "fyt": (min(stretch.hoops.fy, shear.MAX_STIRRUP_YIELD), MPA),
        "s": (stretch.spacing, MM),
        "Vc": (vc, KN),
        "Vs": (vs, KN),
        "phi": (case.phi(vc + vs), NONE),
    }
    if case.height:
        inputs |= {"M": (case.moments, KN_M), "ln": (case.height, MM)}
    if check_id == "column.capacity_shear":
        inputs["Vo"] = (case.with_overstrength, KN)
    strength, place = _design_strength(case, stretch), storey.place(stretch.elevation)
    # A wider section carries more shear, while a deeper one also attracts more.
    grow = SIDE_BY_AXIS[1 - case.axis]
    return Check(
        check_id, storey.member.id, case.clause, case.force, strength, KN, inputs, names[case.combination], place, grow
    )


def torsion_checks(storey: ColumnStorey, cases: Sequence[ShearCase], stretches: Sequence[Stretch]) -> Iterator[Check]:
    member = storey.member.id
    for case, stretch in ((case, stretch) for case in cases if case.torque for stretch in stretches):
        (aoh, ph, at), tu, s = twist.outer_hoop(stretch.hoops), case.torque, stretch.spacing
        place, fyt = storey.place(stretch.elevation), min(stretch.hoops.fy, torsion.MAX_YIELD)
        strength = at / s / twist.area_per_length(stretch.hoops, 1.0)
        inputs = {"Aoh": (aoh, MM2), "At": (at, MM2), "fyt": (fyt, MPA), "s": (s, MM)}
        yield Check("column.torsion", member, "C.11.5.3.5", tu, strength, KN_M, inputs, "", place, "both")
        limit = float(torsion.max_stirrup_spacing(ph))
        yield Check("column.torsion_spacing", member, "C.11.5.6.1", s, limit, MM, {"ph": (ph, MM)}, "", place, "both")
        vu, vc, b, d = case.analysed, case.concrete(at_end=False), case.width, case.depth
        stress = float(torsion.combined_stress(vu, tu, b, d, aoh, ph))
        limit = float(torsion.max_combined_stress(case.fc, vc, b, d))
        inputs = {"Tu": (tu, KN_M), "Vu": (vu, KN), "Vc": (vc, KN), "fc": (case.fc, MPA), "b": (b, MM), "d": (d, MM)}
        inputs |= {"Aoh": (aoh, MM2), "ph": (ph, MM)}
        yield Check("column.torsion_section", member, "C.11.5.3.1", stress, limit, MPA, inputs, "", place, "both")


def _spare_area(case: ShearCase, stretch: Stretch) -> float:
    """The Av that torsion leaves."""
    taken = 2 * twist.area_per_length(stretch.hoops, case.torque) * stretch.spacing
    return max(stretch.hoops.legs[case.axis].area - taken, 0.0)


def _parts(case: ShearCase, stretch: Stretch) -> tuple[float, float]:
    steel = shear.steel_shear(_spare_area(case, stretch), stretch.hoops.fy, case.depth, stretch.spacing)
    return case.concrete(at_end=stretch.at_end), min(steel, case.steel_limit)


def _design_strength(case: ShearCase, stretch: Stretch) -> float:
    vn = sum(_parts(case, stretch))
    return case.phi(vn) * vn


def _limit(case: ShearCase, stretch: Stretch) -> float:
    return case.greatest_spacing(stretch.hoops.legs[case.axis].area, stretch.hoops.fy, at_end=stretch.at_end)
