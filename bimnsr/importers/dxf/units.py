"""The drawing's unit, told from the sizes of what is drawn, because headers are often wrong."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree

from bimnsr.importers.dxf.outlines import neighbours
from bimnsr.importers.dxf.shapes import Drawing, Shape, lengths, segments
from bimnsr.model.findings import Finding, InputError, warning

UNIT_NAMES = {1.0: "mm", 10.0: "cm", 100.0: "dm", 1000.0: "m", 25.4: "inch", 304.8: "ft"}
METRIC = (1.0, 10.0, 1000.0)
IMPERIAL = (25.4, 304.8)

# What these measure in an ordinary building, in mm.
COLUMN_SIDE = 400.0
COLUMN_SPACING = 4500.0
LINE_LENGTH = {"axis": 20_000.0, "beam": 6000.0, "wall": 4000.0, "slab": 12_000.0, "footing": 1600.0}
MIN_REINFORCED = 4
NEIGHBOURS = 24  # enough to get past the other lines of one column
COLUMN_WEIGHT = 3.0  # columns vary least from one building to another

# Misfits are natural logarithms of the ratio to those sizes.
HEADER_CREDIT = 0.25
UNDECLARED_IMPERIAL = 0.9
MAX_MISFIT = math.log(5)

Evidence = Sequence[tuple[float, float, float]]  # measured in drawing units, usual in mm, and weight


def plan_evidence(drawing: Drawing) -> Evidence:
    evidence = []
    if columns := _outer([shape for shape in drawing.having("column") if np.ptp(shape.plan, axis=0).any()]):
        side = float(np.median([math.hypot(*np.ptp(shape.plan, axis=0)) for shape in columns]))
        evidence.append((side, COLUMN_SIDE * 1.2, COLUMN_WEIGHT))
        middles = np.array([shape.plan.mean(axis=0) for shape in columns])
        distances = neighbours(KDTree(middles), middles, NEIGHBOURS)[0]
        apart = np.where(distances > 2 * side, distances, np.inf).min(axis=1)
        if np.isfinite(apart).any():
            evidence.append((float(np.median(apart[np.isfinite(apart)])), COLUMN_SPACING, COLUMN_WEIGHT))
    for role, usual in LINE_LENGTH.items():
        found = np.sort(lengths(segments(shape for shape in drawing.shapes if shape.role == role)[0]))
        if len(found) >= 4:
            evidence.append((float(found[np.searchsorted(found.cumsum(), found.sum() / 2)]), usual, 1.0))
    return evidence


def _outer(shapes: list[Shape]) -> list[Shape]:
    """Without the bars and hoops drawn inside columns. An outline around a whole plan is not such a column."""
    lines = np.array([shapely.LineString(shape.plan) for shape in shapes], dtype=object)
    holders, held = shapely.STRtree(lines).query(shapely.convex_hull(lines), "contains_properly")
    inner = set(held.tolist()) if len(set(holders.tolist())) >= MIN_REINFORCED else set()
    return [shape for index, shape in enumerate(shapes) if index not in inner] or shapes


def chosen_unit(drawing: Drawing, evidence: Evidence, stated: float | None) -> tuple[float, list[Finding]]:
    """In mm per drawing unit."""
    declared = drawing.declared_unit
    best = min(candidates(declared), key=lambda unit: _misfit(evidence, unit) + _doubt(unit, declared))
    if stated is not None:
        if _misfit(evidence, stated) > MAX_MISFIT:
            raise InputError("drawing.unit_absurd", file=drawing.name, unit=_name(stated))
        odd = _misfit(evidence, stated) > _misfit(evidence, best) + UNDECLARED_IMPERIAL
        return stated, [warning("drawing.unit_doubted", unit=_name(stated), likely=_name(best))] * odd
    if _misfit(evidence, best) > MAX_MISFIT:
        raise InputError("drawing.unit_unknown", file=drawing.name)
    if declared is None:
        return best, [warning("drawing.unit_guessed", file=drawing.name, unit=_name(best))]
    if best != declared:
        return best, [warning("drawing.unit_corrected", file=drawing.name, unit=_name(best), declared=_name(declared))]
    return best, []


def candidates(declared: float | None) -> list[float]:
    return list(dict.fromkeys([*([declared] if declared else []), *METRIC, *IMPERIAL]))


def _misfit(evidence: Evidence, unit: float) -> float:
    total = sum(weight * abs(math.log(measured * unit / usual)) for measured, usual, weight in evidence)
    return total / sum(weight for *_, weight in evidence) if evidence else 0.0


def _doubt(unit: float, declared: float | None) -> float:
    if unit in IMPERIAL:
        # Inches are the header of a blank AutoCAD drawing, so they earn no credit.
        return 0.0 if unit == declared else UNDECLARED_IMPERIAL
    return -HEADER_CREDIT if unit == declared else 0.0


def _name(unit: float) -> str:
    return UNIT_NAMES.get(unit, f"{unit:g} mm")
