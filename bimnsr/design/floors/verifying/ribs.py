"""One rib: flexure, least steel, shear, anchorage and continuity of its bars."""

from collections.abc import Iterator, Sequence

import numpy as np

from bimnsr.design.floors.placed import Runs, runs
from bimnsr.design.floors.rib_demands import RibDemand
from bimnsr.design.floors.sections import Strength, block_width, needed_area, strength
from bimnsr.design.floors.verifying.rib_continuity import continuity_checks
from bimnsr.design.floors.verifying.rib_deflection import Faces, flange, rib_deflection
from bimnsr.model.bars import Bar
from bimnsr.model.checks import Check
from bimnsr.model.geometry import Array, Indices
from bimnsr.model.ribs import Joist
from bimnsr.model.units import KN, KN_M, MM, MM2, MPA, NONE, Unit
from bimnsr.nsr10 import flexure, shear
from bimnsr.nsr10.joists import SHEAR_BONUS, cantilever_web
from bimnsr.nsr10.strength_factors import SHEAR
from bimnsr.settings import Settings

STIRRUP_SHORTFALL = 110.0  # the most that a stirrup's leg may be shorter than the rib is deep


def verify_rib(joist: Joist, demand: RibDemand, bars: Sequence[Bar], roof: bool, settings: Settings) -> list[Check]:
    """The checks of each span, each with its place."""
    rib = _Rib(joist, demand, bars)
    checks = [check for span in joist.spans for check in rib.checks(*span)]
    if joist.kind != "cross_rib":
        checks += continuity_checks(joist, rib.faces[False].bars)
        steel = Faces(*((face.present, face.d) for face in rib.faces))
        checks += rib_deflection(joist, demand, steel, roof, settings)
    return checks


class _Face:
    """The bottom or the top steel at every station."""

    def __init__(self, joist: Joist, x: Array, lying: Runs, top: bool) -> None:
        h, fc = joist.depth, joist.concrete.fc
        self.bars = bars = lying[((lying.depth < h / 2) == top) & (lying.depth > 0) & (lying.depth < h)]
        there = bars.present(x) * bars.area
        shares = bars.developed(x, *bars.lengths(fc, h, joist.width)) if len(bars) else there
        self.present, self.developed = there.sum(axis=1), (there * shares).sum(axis=1)
        depths = h - bars.depth if top else bars.depth
        self.d = np.where(self.present > 0, there @ depths / np.maximum(self.present, 1e-9), h / 2)
        self.fy = float(bars.fy.min()) if len(bars) else 420.0
        self.b = np.full(len(x), joist.width)
        if not top:
            self.b = block_width(flange(joist, x), joist.topping, joist.width, fc, self.developed * self.fy)
        # Both bars of a lap are there, but only the force of one: what is developed gives φ.
        self.found: Strength = strength(self.b, fc, self.fy, self.developed, self.developed, self.d)
        self.whole: Strength = strength(self.b, fc, self.fy, self.present, self.developed, self.d)


class _Rib:
    def __init__(self, joist: Joist, demand: RibDemand, bars: Sequence[Bar]) -> None:
        def local(points: Array) -> Array:
            return joist.axes.to_local(points) * (1, 1, -1)

        self._joist, self._demand, self._x = joist, demand, demand.x
        lying = runs(bars, local)
        lying = lying[np.abs(lying.across) < joist.width / 2]
        self.faces = (_Face(joist, self._x, lying, False), _Face(joist, self._x, lying, True))
        legs = [np.empty((0, 2))]
        for bar in bars:
            points = local(np.array(bar.points))
            if (
                np.ptp(points[:, 0]) < joist.depth / 4
                and len(points) >= 4
                and np.ptp(points[:, 2]) >= joist.depth - STIRRUP_SHORTFALL
            ):
                places = points[0, 0] + bar.shifts @ joist.axes.basis[0]
                legs.append(
                    np.column_stack([places, np.full(bar.count, shear.steel_shear(bar.size.area, bar.fy, 1.0, 1.0))])
                )
        table = np.vstack(legs)
        self._stirrups = table[np.argsort(table[:, 0])]

    def checks(self, start: float, end: float) -> Iterator[Check]:
        rows = np.flatnonzero((self._x >= start - 0.5) & (self._x <= end + 0.5))
        for top in (False, True):
            # Each half of a span has its own support, whose top bars are its own.
            for part in np.array_split(rows, 2) if top else [rows]:
                if self._demand.moment(top)[part].any():
                    yield from self._flexure(top, part, rows)
        yield self._shear(rows, start, end)

    def _flexure(self, top: bool, rows: Indices, span: Indices) -> Iterator[Check]:
        face, moment, joist = self.faces[top], self._demand.moment(top), self._joist
        row = int(rows[(moment[rows] / np.maximum(face.found.moment[rows], 1.0)).argmax()])
        inputs = self._section(face, row) | {
            "As": (float(face.developed[row]), MM2),
            "a": (float(face.found.block[row]), MM),
        }
        inputs["phi"] = (float(face.found.phi[row]), NONE)
        name = "joist.negative_moment" if top else "joist.positive_moment"
        clause = "C.8.13.3.2" if joist.kind == "cross_rib" else "C.10.2"
        yield self._check(name, clause, moment[row], face.found.moment[row], KN_M, inputs, row)

        reach = flexure.cut_off_extension(face.d[rows], face.bars.diameter.max(initial=0.0))[:, None] * np.array(
            [-1, 1]
        )
        shifted = np.interp(self._x[rows, None] + reach, self._x[span], moment[span]).max(axis=1)
        inside = np.minimum(self._x[rows], joist.length - self._x[rows]) > joist.depth / 2
        worst = int((shifted * inside / np.maximum(face.whole.moment[rows], 1.0)).argmax())
        name = "joist.top_cut_off" if top else "joist.bottom_cut_off"
        yield self._check(
            name, "C.12.10.3", (shifted * inside)[worst], face.whole.moment[rows[worst]], KN_M, {}, int(rows[worst])
        )

        row = int(rows[moment[rows].argmax()])
        fc, d = joist.concrete.fc, float(face.d[row])
        required = float(needed_area(moment[row], face.b[row], fc, face.fy, d))
        web, clause = joist.width, "C.10.5.1"
        if top and (self._x[span[0]] < 1 or self._x[span[-1]] > joist.length - 1):
            web, clause = cantilever_web(joist.width, float(flange(joist, self._x[[row]])[0])), "C.10.5.2"
        least = min(flexure.min_steel_ratio(fc, face.fy) * web * d, flexure.WAIVER_OF_MINIMUM * required)
        inputs = self._section(face, row) | {"bw": (web, MM), "Asr": (required, MM2)}
        name = "joist.min_top_steel" if top else "joist.min_steel"
        yield self._check(name, clause, least, face.present[row], MM2, inputs, row)
        if face.developed[row] > 0:
            yield self._check(
                "joist.ductility", "C.10.3.5", flexure.LEAST_TENSILE_STRAIN, face.found.strain[row], NONE, {}, row
            )

    def _shear(self, rows: Indices, start: float, end: float) -> Check:
        """From d off the face of each beam. Stirrups count where they are no farther apart than C.11.4.5 allows."""
        joist, x, (below, above) = self._joist, self._x[rows], self.faces
        d = np.where(self._demand.hogging > self._demand.sagging, above.d, below.d)[rows]
        first = min(start + d[0] * (start > 1), (start + end) / 2)
        last = max(end - d[-1] * (end < joist.length - 1), (start + end) / 2)
        force = np.interp(np.clip(x, first, last), x, self._demand.shear[rows])
        concrete = SHEAR_BONUS * shear.concrete_shear(joist.concrete.fc, joist.width, 1.0) * d
        inside = self._stirrups[(self._stirrups[:, 0] >= start) & (self._stirrups[:, 0] <= end)]
        spacing, legs = np.full(len(x), end - start), float(inside[:, 1].min()) if len(inside) else 0.0
        if len(inside):
            places = np.array([2 * start - inside[0, 0], *inside[:, 0], 2 * end - inside[-1, 0]])
            near = np.diff(x).max() / 2
            spanned = (places[:-1] < x[:, None] + near) & (places[1:] > x[:, None] - near)
            spacing = (np.diff(places) * spanned).max(axis=1)
        steel = np.minimum(legs * d / spacing, shear.max_steel_shear(joist.concrete.fc, joist.width, 1.0) * d / 2)
        steel *= spacing <= np.minimum(d / 2, 600.0) + 0.5
        row = int((force / (concrete + steel)).argmax())
        inputs = {
            "fc": (joist.concrete.fc, MPA),
            "bw": (joist.width, MM),
            "d": (float(d[row]), MM),
            "phi": (SHEAR, NONE),
        }
        inputs |= {"s": (float(spacing[row]), MM), "Vc": (float(concrete[row]), KN), "Vs": (float(steel[row]), KN)}
        return self._check(
            "joist.shear", "C.8.13.8", force[row], SHEAR * (concrete + steel)[row], KN, inputs, int(rows[row])
        )

    def _section(self, face: _Face, row: int) -> dict[str, tuple[float, Unit]]:
        sizes = {"b": (float(face.b[row]), MM), "d": (float(face.d[row]), MM)}
        return sizes | {"fc": (self._joist.concrete.fc, MPA), "fy": (face.fy, MPA)}

    def _check(
        self,
        name: str,
        clause: str,
        demand: float,
        capacity: float,
        unit: Unit,
        inputs: dict[str, tuple[float, Unit]],
        row: int,
    ) -> Check:
        return Check(
            name,
            self._joist.id,
            clause,
            float(demand),
            float(capacity),
            unit,
            inputs,
            place=self._joist.at(self._x[row]),
        )
