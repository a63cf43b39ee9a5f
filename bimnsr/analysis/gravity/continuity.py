"""What continuous ribs and one-way slabs add to the shares of simply supported strips. It all sums to nothing."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
import shapely

from bimnsr.analysis.gravity.layout import Layout
from bimnsr.analysis.gravity.ledger import Pressure
from bimnsr.analysis.gravity.plane import crossings, edges_of
from bimnsr.analysis.gravity.shares import FROM, TO, Row, as_shares, forces_of, joined, merged, piece
from bimnsr.analysis.gravity.strips import LEAST_OVERHANG, strip_axes
from bimnsr.mechanics.continuous_beam import continuous_beam
from bimnsr.model.geometry import Array
from bimnsr.nsr10.joists import SUPPORTED_RIBS

ONE_WAY_RATIO = 2.0  # C.13.1.6.2
ALONG = math.cos(math.radians(20))
NARROWEST_BAND = 50.0


@dataclass(frozen=True, slots=True, eq=False)
class _Span:
    """One span of a band of strips. `shares` are what a unit of force spread over it adds."""

    figure: shapely.Polygon
    shares: Array
    uplift: Array


class Continuity:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._spans: dict[int, list[_Span]] = defaultdict(list)
        floors: dict[tuple[object, int], list[int]] = defaultdict(list)
        self._angles = {index: angle for index in layout.seats if (angle := self._angle(index)) is not None}
        for index, angle in self._angles.items():
            if not (slab := layout.slabs[index]).ribs.left_out:
                floors[slab.make, round(math.degrees(angle)) % 180].append(index)
        for slabs in floors.values():
            if len(slabs) > 1:
                self._add_floor(slabs)

    def shares(self, pressures: Sequence[Pressure], *, patterned: bool) -> Array:
        """A `patterned` load may be absent where it lifts a beam, so that uplift goes straight to the beam's ends."""
        parts = []
        for load in pressures:
            for span in self._spans.get(load.slab, ()):
                area = span.figure.area if load.figure is None else span.figure.intersection(load.figure).area
                if area:
                    lifted = _at_ends(span.uplift) if patterned else span.uplift
                    parts += [_times(span.shares, load.value * area), _times(lifted, load.value * area)]
            if self._layout.slabs[load.slab].system == "joist" and load.slab in self._angles:
                parts.append(self._under_cross_ribs(load))
        return merged(joined(parts))

    def _angle(self, index: int) -> float | None:
        slab, panel = self._layout.slabs[index], self._layout.seats[index].panel
        if slab.system not in ("joist", "solid") or not panel.bearings:
            return None
        if panel.span_angle is not None:
            return panel.span_angle
        sides = np.diff(shapely.get_coordinates(shapely.oriented_envelope(panel.figure))[:3], axis=0).tolist()
        short, long = sorted(sides, key=lambda side: math.hypot(*side))
        return math.atan2(short[1], short[0]) if math.hypot(*long) > ONE_WAY_RATIO * math.hypot(*short) else None

    def _under_cross_ribs(self, load: Pressure) -> Array:
        """C.8.13.3.3: a beam beside the ribs takes the load of two of them, and its ends are relieved of as much."""
        layout, seat = self._layout, self._layout.seats[load.slab]
        angle, rows = self._angles[load.slab], []
        mean = load.value * (1.0 if load.figure is None else load.figure.area / seat.panel.moments[0])
        slabs, members, _ = layout.contacts
        for bearing, (a, b) in zip(seat.panel.bearings, seat.panel.supports, strict=True):
            if abs(float((b - a) @ (math.cos(angle), math.sin(angle)))) > ALONG * math.dist(a, b):
                member = int(seat.members[bearing.candidate])
                sides = sum(layout.slabs[slab].system == "joist" for slab in slabs[members == member])
                breadth = SUPPORTED_RIBS * layout.slabs[load.slab].rib_sizes.spacing / min(max(sides, 1), 2)
                half = mean * min(breadth * math.dist(a, b), seat.panel.moments[0] / 2) / 2
                rows.append(piece(member, bearing.start, bearing.end, half, half))
        return joined([as_shares(rows), _times(_at_ends(as_shares(rows)), -1.0)])

    def _add_floor(self, slabs: list[int]) -> None:
        layout, turn = self._layout, strip_axes(self._angles[slabs[0]])
        seats = [layout.seats[index] for index in slabs]
        members = np.unique([seat.members[b.candidate] for seat in seats for b in seat.panel.bearings])
        lines = layout.plan[members] @ turn
        across = np.abs(np.diff(lines[:, :, 1]))[:, 0] < ALONG * np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1)
        members, lines = members[across], lines[across]
        figures = [layout.figures[index] for index in slabs]
        tree = shapely.STRtree(figures)
        corners = np.concatenate([edges_of(figure)[:, 0] for figure in figures]) @ turn
        for left, right in pairwise(np.unique(np.append(lines[:, :, 0], corners[:, 0]).round(3)).tolist()):
            met, places = crossings(lines, left, right)
            if right - left < NARROWEST_BAND or len(met) < 3:
                continue
            middles = places.mean(axis=1)
            probes = np.column_stack([np.full(len(met) - 1, (left + right) / 2), (middles[:-1] + middles[1:]) / 2])
            inside = dict(tree.query(shapely.points(probes @ turn.T), "within").T.tolist())
            owners = [slabs[inside[i]] if i in inside else None for i in range(len(met) - 1)]
            stretches = (np.array([left, right]) - lines[met, :1, 0]) / np.diff(lines[met, :, 0])
            holders = np.column_stack([members[met], np.sort(np.clip(stretches, 0.0, 1.0), axis=1)])
            for run in _runs(owners, middles):
                bounds = slice(run[0][0], run[-1][0] + 2)
                self._add_run([slab for _, slab in run], holders[bounds], (left, right), places[bounds], turn)

    def _add_run(self, slabs: list[int], holders: Array, band: tuple[float, float], at: Array, turn: Array) -> None:
        extras = _extra_reactions(tuple(np.diff(at.mean(axis=1)).round(6).tolist()))
        for number, (slab, extra) in enumerate(zip(slabs, extras, strict=True)):
            rows = np.column_stack([holders, extra / 2, extra / 2, np.zeros((len(extra), 2))])
            lifted = extra < 0
            lifted[number : number + 2] = False
            ring = np.column_stack([[*band, *band[::-1]], [*at[number], *at[number + 1, ::-1]]])
            self._spans[slab].append(_Span(shapely.Polygon(ring @ turn.T), rows[~lifted], rows[lifted]))


def _runs(owners: list[int | None], supports: Array) -> list[list[tuple[int, int]]]:
    """Two or more spans in a row that all have a slab, each as its number and that slab."""
    runs: list[list[tuple[int, int]]] = [[]]
    for number, owner in enumerate(owners):
        if owner is None or supports[number + 1] - supports[number] < LEAST_OVERHANG:
            runs.append([])
        else:
            runs[-1].append((number, owner))
    return [run for run in runs if len(run) > 1]


@lru_cache(maxsize=256)
def _extra_reactions(spans: tuple[float, ...]) -> Array:
    """For a unit force spread over each span in turn, the reactions less those of a simple span."""
    x = np.append(0.0, np.cumsum(spans))
    simple = (np.eye(len(spans), len(x)) + np.eye(len(spans), len(x), 1)) / 2
    return continuous_beam(x, x, np.diag(1 / np.array(spans))).reactions - simple


def _times(shares: Array, factor: float) -> Array:
    return shares * (1, 1, 1, factor, factor, factor, factor)


def _at_ends(shares: Array) -> Array:
    """Uniform pieces as the forces at their members' ends that balance them."""
    rows: list[Row] = []
    for share, force in zip(shares.tolist(), forces_of(shares).tolist(), strict=True):
        centre = (share[FROM] + share[TO]) / 2
        rows += [
            (share[0], end, end, force * part / 2, force * part / 2, 0, 0)
            for end, part in ((0, 1 - centre), (1, centre))
        ]
    return as_shares(rows)
