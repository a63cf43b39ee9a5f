"""Spandrels, coupling beams and sills, from the bars that are found in them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from bimnsr.design.walls.lintels import Coupling, Lintel, group_confinement
from bimnsr.design.walls.steel import LEAST_BOND, anchorage
from bimnsr.design.walls.verifying.level_steel import CLOSED, STRAIGHT, overshoot
from bimnsr.design.walls.verifying.lines import is_standard_hook
from bimnsr.design.walls.verifying.placed import ROUND_OFF, Length, Placed
from bimnsr.model.bars import Bar
from bimnsr.model.checks import Check, Side
from bimnsr.model.geometry import Array
from bimnsr.model.units import MM, MM2, NONE, PERCENT, Unit
from bimnsr.nsr10 import seismic_beams, wall_edges, walls

LEAST_SLOPE = math.radians(4)  # of a diagonal bar
CUTS = (-0.25, 0.25)  # of the depth from the middle, at which the legs of stirrups are counted
SAME_STATION = 15.0
FREE_END = 100.0  # from the tip of a spandrel that has no support, within which its bars end


@dataclass(frozen=True, slots=True, eq=False)
class Piece:
    """One bar in a lintel's s and t, and in heights over its middle."""

    bar: Bar
    corners: Array


@dataclass(frozen=True, slots=True, eq=False)
class Lengthwise:
    """A bar that runs the whole span: its t and height at the middle, its slope, and its anchorage at the worse end."""

    bar: Bar
    t: float
    height: float
    slope: float
    anchored: Length


@dataclass(frozen=True, eq=False)
class PlacedLintel:
    lintel: Lintel
    placed: Placed
    coupling: Coupling | None

    @cached_property
    def pieces(self) -> list[Piece]:
        lintel = self.lintel
        plan = lintel.line.strip(lintel.start + STRAIGHT, lintel.end - STRAIGHT, lintel.wall.thickness)
        found = []
        for bar in self.placed.bars_near(plan, lintel.bottom, lintel.top):
            copies = lintel.line.axes.to_local(np.array(bar.points) + bar.shifts[:, None])[..., [1, 2, 0]]
            inside = np.abs(copies[..., 1]).max(axis=1) < lintel.wall.thickness / 2 + overshoot(bar)
            found += [Piece(bar, corners - (0.0, 0.0, lintel.middle)) for corners in copies[inside]]
        return found

    @cached_property
    def lengthwise(self) -> list[Lengthwise]:
        lintel, middle = self.lintel, (self.lintel.start + self.lintel.end) / 2
        first, last = (STRAIGHT if held else FREE_END for held in lintel.held)
        spanning = []
        for piece in self.pieces:
            s = piece.corners[:, 0]
            if s.min() <= lintel.start + first and s.max() >= lintel.end - last:
                spanning += [(piece, *at) for at in _passing(piece.corners, middle) if abs(at[1]) < lintel.depth / 2]
        found = []
        for piece, t, height, slope in spanning:
            alike = (each for each in spanning if each[0] is not piece and abs(each[3] - slope) < LEAST_SLOPE)
            apart = min((math.hypot(t - y, height - z) for _, y, z, _ in alike), default=math.inf)
            cb = max(min(lintel.wall.thickness / 2 - abs(t), apart / 2), LEAST_BOND)
            anchored = self._anchored(piece, cb, level=abs(slope) < LEAST_SLOPE)
            found.append(Lengthwise(piece.bar, t, height, slope, anchored))
        return found

    def checks(self) -> Iterator[Check]:
        level = [bar for bar in self.lengthwise if abs(bar.slope) < LEAST_SLOPE]
        groups = [[bar for bar in self.lengthwise if sense * bar.slope >= LEAST_SLOPE] for sense in (1, -1)]
        if self.coupling and self.coupling.may_have_diagonals and all(groups):
            yield from self._with_diagonals(self.coupling, groups)
            yield from self._web(level, wall_edges.PERIMETER_RATIO, wall_edges.PERIMETER_SPACING, "C.21.9.7.4")
            return
        ratio = walls.SHEAR_STEEL_RATIO if self.coupling else walls.least_horizontal_ratio(0.0, 420.0)
        clause = "C.14.3" if not self.coupling else "C.21.9.2.1" if self.coupling.ductile else "C.11.9.9"
        yield from self._web(level, ratio, walls.max_spacing(self.lintel.wall.thickness), clause)
        yield from self._opening_bars(level)
        if self.coupling and level:
            yield from self._as_beam(self.coupling, level)

    def _anchored(self, piece: Piece, cb: float, *, level: bool) -> Length:
        lintel, bar, db = self.lintel, piece.bar, piece.bar.size.diameter
        yielding, lengths = bool(self.coupling and self.coupling.ductile), []
        for end in (0, -1):
            corners = piece.corners[:: 1 if end else -1]
            beyond = np.maximum(corners[:, 0] - lintel.end, 0.0) + np.maximum(lintel.start - corners[:, 0], 0.0)
            if not lintel.held[int(corners[-1, 0] > corners[0, 0])]:
                continue
            hooked = is_standard_hook(bar, end)
            required = anchorage(db, bar.fy, lintel.fc, cb, hooked=hooked, yielding=yielding, level=level)
            lengths.append(Length(required, float(beyond[-1]) + db / 2 if hooked else _past(corners, lintel), db, cb))
        return min(lengths, key=lambda length: length.found / length.required, default=Length(db, 0.0, db, cb))

    def _legs(self, height: float) -> tuple[Array, float, float]:
        """The places of the stirrups that cross a height, the least area at one, and the widest gap between them."""
        lintel, legs = self.lintel, []
        for piece in self.pieces:
            for a, b in pairwise(piece.corners):
                plumb = math.dist(a[:2], b[:2]) < STRAIGHT and lintel.start <= a[0] <= lintel.end
                legs += [(a[0], piece.bar.size.area)] * bool(plumb and min(a[2], b[2]) < height < max(a[2], b[2]))
        if not legs:
            return np.zeros(0), 0.0, lintel.span
        s, areas = np.array(sorted(legs)).T
        starts = np.flatnonzero(np.diff(s, prepend=-np.inf) > SAME_STATION)
        inner = np.diff(s[starts]).max(initial=0.0)
        ends = max(s[0] - lintel.start, lintel.end - s[-1])
        return s[starts], float(np.add.reduceat(areas, starts).min()), round(float(max(inner, ends)), 1)

    @cached_property
    def _stirrups(self) -> tuple[float, float]:
        """Av and its spacing."""
        return min((self._legs(cut * self.lintel.depth)[1:] for cut in CUTS), key=lambda legs: legs[0] / legs[1])

    def _web(self, level: Sequence[Lengthwise], ratio: float, spacing: float, clause: str) -> Iterator[Check]:
        lintel, (av, apart) = self.lintel, self._stirrups
        h, heights = (
            lintel.wall.thickness,
            sorted([-lintel.depth / 2, *(bar.height for bar in level), lintel.depth / 2]),
        )
        area = sum(bar.bar.size.area for bar in level)
        yield self._check("coupling.vertical_steel", clause, ratio, av / (h * apart), PERCENT)
        yield self._check("coupling.horizontal_steel", clause, ratio, area / (h * lintel.depth), PERCENT)
        yield self._check("coupling.web_spacing", clause, max(apart, float(np.diff(heights).max())), spacing, MM)

    def _opening_bars(self, level: Sequence[Lengthwise]) -> Iterator[Check]:
        """Along the soffit of a spandrel and the top of a sill; a spandrel may be both."""
        lintel = self.lintel
        curtains = 2 if lintel.wall.thickness > walls.THICKEST_WITH_ONE_CURTAIN or self._has_two_legs else 1
        sides = [-1] * bool(lintel.id) + [1] * (not lintel.id or lintel.top > lintel.wall.top)
        for side in sides:
            own = [b for b in level if side * b.height > 0 and b.bar.size.diameter >= walls.OPENING_BAR]
            yield self._check("coupling.opening_bars", "C.14.3.7", curtains, len(own), NONE)
            if lintel.is_coupling:
                yield from self._anchorage("C.14.3.7", sorted(own, key=lambda bar: -side * bar.height)[:curtains])

    @property
    def _has_two_legs(self) -> bool:
        return any(self._stirrups[0] >= 2 * piece.bar.size.area for piece in self.pieces)

    def _as_beam(self, coupling: Coupling, level: Sequence[Lengthwise]) -> Iterator[Check]:
        layers = np.array([(bar.height, bar.bar.size.area, bar.bar.fy * bar.anchored.share) for bar in level])
        av, spacing = self._stirrups
        main = [bar for bar in level if abs(bar.height) >= self.lintel.depth / 4] or list(level)
        hoops = self._hoops(0.0)
        dt = min((hoop.bar.size.diameter for hoop in hoops), default=0.0)
        yield from coupling.without_diagonals()
        yield coupling.bending(layers)
        yield from coupling.steel_limits(layers)
        yield coupling.shear(layers, av, spacing)
        limit = coupling.stirrup_spacing(layers, _outermost(main).bar.size.diameter, dt)
        clause = "C.21.5.3.2" if coupling.is_beam else "C.11.4.5"
        yield self._check("coupling.stirrup_spacing", clause, spacing, limit, MM, "b")
        if coupling.curtains > 1:
            yield self._check("coupling.curtains", "C.21.9.2.3", 2, 1 + self._has_two_legs, NONE, "b")
        if coupling.is_beam:
            stations = self._legs(0.0)[0]
            yield self._check("coupling.closed_hoops", "C.21.5.3.1", len(stations), len(hoops), NONE, "b")
            first = max(stations[0] - self.lintel.start, self.lintel.end - stations[-1]) if len(stations) else math.inf
            yield self._check("coupling.first_hoop", "C.21.5.3.2", first - ROUND_OFF, seismic_beams.FIRST_HOOP, MM)
            yield from self._anchorage(
                "C.21.9.2.4", [_outermost([b for b in main if s * b.height > 0] or main) for s in (1, -1)]
            )

    def _with_diagonals(self, coupling: Coupling, groups: Sequence[Sequence[Lengthwise]]) -> Iterator[Check]:
        clause, angle = "C.21.9.7.4", min(abs(bar.slope) for group in groups for bar in group)
        yield coupling.diagonal_shear(
            min(sum(b.bar.size.area * b.bar.fy for b in g) for g in groups) / coupling.fy, angle
        )
        yield self._check("coupling.diagonal_bars", clause, wall_edges.DIAGONAL_BARS, min(map(len, groups)), NONE)
        yield from self._anchorage(clause, [bar for group in groups for bar in group])
        for group in groups:
            yield from self._confinement(coupling, group)

    def _confinement(self, coupling: Coupling, group: Sequence[Lengthwise]) -> Iterator[Check]:
        """By the hoops square to the group, and by the upright ones that hold it where the groups cross."""
        clause, lintel, slope = "C.21.9.7.4", self.lintel, group[0].slope
        middle, cos, sin = (lintel.start + lintel.end) / 2, math.cos(slope), math.sin(slope)
        rings = []
        for turn in (slope, 0.0):
            for hoop in self._hoops(turn):
                ring = hoop.corners[2:5] - (middle, 0.0, 0.0)
                u = float(ring[0, 0] * cos + ring[0, 2] * sin) if turn else float(ring[0, 0]) / cos
                across = ring[:, 2] * cos - ring[:, 0] * sin if turn else ring[:, 2] - u * sin
                if all(
                    ring[:, 1].min() < b.t < ring[:, 1].max() and across.min() < b.height * cos < across.max()
                    for b in group
                ):
                    dt = hoop.bar.size.diameter
                    rings.append(
                        (
                            u,
                            float(np.ptp(ring[:, 1])) + dt,
                            float(np.ptp(across)) + dt,
                            hoop.bar.size.area,
                            cos ** (not turn),
                        )
                    )
        half = lintel.span / 2 / cos
        if not rings:
            yield self._check("coupling.group_spacing", clause, 2 * half, 0.0, MM)
            return
        u, widths, depths, areas, scale = np.array(sorted(rings)).T
        # The last hoop is square to the bars, and must stop where its corner meets the wall.
        ends = half - np.abs(u[[0, -1]]) - depths[[0, -1]] / 2 * abs(sin / cos) * (scale[[0, -1]] == 1)
        db, gaps = min(bar.bar.size.diameter for bar in group), np.diff(u)
        limit = wall_edges.diagonal_hoop_spacing(db, max(widths.max(), depths.min()))
        yield self._check("coupling.group_spacing", clause, round(float(max([*gaps, *ends])), 1), limit, MM)
        yield self._check("coupling.group_width", clause, coupling.width / 2, float(widths.min()), MM)
        yield self._check("coupling.group_depth", clause, coupling.width / 5, float(depths.min()), MM)
        own = np.minimum(np.append(gaps, np.inf), np.insert(gaps, 0, np.inf)) if len(gaps) else np.array([2 * half])
        ratios = np.array(
            [group_confinement(w, d, lintel.fc, coupling.fy) for w, d in zip(widths, depths, strict=True)]
        )
        needed = ratios * own * scale * np.maximum(widths, depths)
        worst = int((needed / areas).argmax())
        yield self._check("coupling.group_hoops", clause, float(needed[worst]), 2 * float(areas[worst]), MM2)

    def _hoops(self, slope: float) -> list[Piece]:
        """Those in the span that are square to a slope."""
        lintel, way = self.lintel, np.array([math.cos(slope), 0.0, math.sin(slope)])
        closed = (p for p in self.pieces if len(p.bar.radii) >= 5 and sum(p.bar.angles) >= CLOSED)
        square = (p for p in closed if np.ptp(p.corners @ way) < 2 * STRAIGHT)
        return [p for p in square if lintel.start <= p.corners[2:5, 0].mean() <= lintel.end]

    def _anchorage(self, clause: str, bars: Sequence[Lengthwise]) -> Iterator[Check]:
        if bars:
            worst = min((bar.anchored for bar in bars), key=lambda length: length.found / length.required)
            inputs = {"db": (worst.db, MM), "cb": (worst.cb, MM)}
            yield Check(
                "coupling.anchorage", self.lintel.wall.id, clause, worst.required - ROUND_OFF, worst.found, MM, inputs
            )

    def _check(
        self, id: str, clause: str, demand: float, capacity: float, unit: Unit, grow: Side | None = None
    ) -> Check:
        return Check(id, self.lintel.wall.id, clause, demand, capacity, unit, grow=grow)


def _passing(corners: Array, s: float) -> Iterator[tuple[float, float, float]]:
    """The t, the height and the slope of each leg of a bar where it passes a place."""
    for a, b in pairwise(corners):
        if min(a[0], b[0]) <= s < max(a[0], b[0]):
            _, t, height = (a + (b - a) * (s - a[0]) / (b[0] - a[0])).tolist()
            yield t, height, math.atan((b[2] - a[2]) / (b[0] - a[0]))


def _outermost(bars: Sequence[Lengthwise]) -> Lengthwise:
    return max(bars, key=lambda bar: abs(bar.height))


def _past(corners: Array, lintel: Lintel) -> float:
    """The length of a bar beyond the face that its last corner is past."""
    way = 1.0 if corners[-1, 0] > corners[0, 0] else -1.0
    beyond = way * (corners[:, 0] - (lintel.end if way > 0 else lintel.start))
    shares = np.clip(beyond[1:] / np.maximum(np.diff(beyond), 1e-9), 0.0, 1.0) * (np.diff(beyond) > STRAIGHT)
    return float(shares @ np.linalg.norm(np.diff(corners, axis=0), axis=1))
