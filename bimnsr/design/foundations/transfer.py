"""How the force of a column or a concrete wall passes into its footing: bearing and dowels (C.15.8)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from bimnsr.design.foundations.loaded import LoadedFooting
from bimnsr.design.foundations.seats import DOWN
from bimnsr.model.bars import Bar
from bimnsr.model.checks import Check
from bimnsr.model.geometry import Array
from bimnsr.model.units import KN, MM2, MPA, NONE
from bimnsr.nsr10 import development, footings, strength_factors

LEAST_EMBEDMENT = 100.0  # a bar that ends nearer the top of the footing is no dowel
FRUSTUM_SLOPE = 2.0  # C.10.14.1
_COLUMN_DOWELS = ("footing.dowels", "C.15.8.2.1", footings.LEAST_DOWEL_RATIO)
_WALL_DOWELS = ("footing.wall_dowels", "C.15.8.2.2", footings.LEAST_WALL_DOWEL_RATIO)


@dataclass(frozen=True, slots=True, eq=False)
class Uprights:
    """The upright legs of bars, a row each: x, y, bottom, top, area, diameter and fy."""

    rows: Array

    @classmethod
    def among(cls, bars: Sequence[Bar]) -> "Uprights":
        rows = [np.empty((0, 7))]
        for bar in bars:
            for a, b in zip(bar.points, bar.points[1:], strict=False):
                if abs(a[2] - b[2]) > 5 * (abs(a[0] - b[0]) + abs(a[1] - b[1])):
                    leg = [a[0], a[1], min(a[2], b[2]), max(a[2], b[2]), bar.size.area, bar.size.diameter, bar.fy]
                    rows.append(leg + np.pad(bar.shifts[:, [0, 1, 2, 2]], ((0, 0), (0, 3))))
        return cls(np.vstack(rows))

    def crossing(self, area: shapely.Geometry, elevation: float) -> Array:
        x, y, bottom, top = self.rows[:, :4].T
        passes = (bottom <= elevation - LEAST_EMBEDMENT) & (top >= elevation + development.LEAST_TENSION_LENGTH)
        return self.rows[passes & shapely.contains_xy(area, x, y)]


def transfer_checks(loaded: LoadedFooting, uprights: Uprights) -> Iterator[Check]:
    footing = loaded.footing
    factors = loaded.analysis.forces.factors(loaded.analysis.strength)
    fc, phi = footing.concrete.fc, strength_factors.BEARING
    for index, seat in enumerate(loaded.seats):
        if seat.column is None and not any(stretch.wall.material == "concrete" for stretch in seat.stretches):
            continue
        dowels, a1 = uprights.crossing(seat.footprint, footing.top), seat.footprint.area
        check, clause, ratio = _COLUMN_DOWELS if seat.column else _WALL_DOWELS
        area = float(dowels[:, 4].sum())
        yield Check(check, footing.id, clause, ratio * a1, area, MM2, {"Ag": (a1, MM2)}, place=seat.node)

        to_edge = seat.footprint.distance(footing.outline.polygon.boundary)
        a2 = seat.footprint.buffer(min(to_edge, FRUSTUM_SLOPE * footing.thickness), join_style="mitre").area
        steel = sum(
            bar_area * fy * min((footing.top - bottom) / development.compression_length(db, fy, fc), 1.0)
            for _, _, bottom, _, bar_area, db, fy in dowels.tolist()
        )
        loads = loaded.on_top(index, footing.top).combined(factors).high[:, DOWN]
        worst, concrete = int(loads.argmax()), footings.bearing_strength(fc, a1, a2)
        inputs = {"phi": (phi, NONE), "fc": (fc, MPA), "A1": (a1, MM2), "A2": (a2, MM2)}
        inputs |= {"Bn": (concrete, KN), "Fs": (steel, KN)}
        name, strength = loaded.analysis.strength[worst].name, phi * (concrete + steel)
        yield Check(
            "footing.crushing", footing.id, "C.15.8.1", float(loads[worst]), strength, KN, inputs, name, seat.node
        )
