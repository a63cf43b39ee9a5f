"""Checks of the shear strength of a column, zone by zone."""

import math
from collections.abc import Iterator, Sequence

from bimnsr.design.columns.shear import ShearCase
from bimnsr.design.columns.storeys import SIDE_BY_AXIS, ColumnStorey
from bimnsr.design.columns.verifying.hoop_checks import Stretch
from bimnsr.model.checks import Check
from bimnsr.model.units import KN, KN_M, MM, MM2, MPA, NONE, Unit
from bimnsr.nsr10 import shear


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
        "Av": (stretch.hoops.legs[case.axis].area, MM2),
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


def _parts(case: ShearCase, stretch: Stretch) -> tuple[float, float]:
    steel = shear.steel_shear(stretch.hoops.legs[case.axis].area, stretch.hoops.fy, case.depth, stretch.spacing)
    return case.concrete(at_end=stretch.at_end), min(steel, case.steel_limit)


def _design_strength(case: ShearCase, stretch: Stretch) -> float:
    vn = sum(_parts(case, stretch))
    return case.phi(vn) * vn


def _limit(case: ShearCase, stretch: Stretch) -> float:
    return case.greatest_spacing(stretch.hoops.legs[case.axis].area, stretch.hoops.fy, at_end=stretch.at_end)
