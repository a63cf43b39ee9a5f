"""A plan's longitudinal bars: first as straight runs that hold their places, and then cut, lapped and hooked."""

import math
from dataclasses import dataclass, field
from itertools import groupby, pairwise

import numpy as np

from bimnsr.design.beams.reinforcing import segments, splices
from bimnsr.design.beams.reinforcing.faces import Face, straight_length
from bimnsr.design.beams.reinforcing.groups import Group
from bimnsr.design.beams.reinforcing.hooks import Ending, Hook, clear_run
from bimnsr.design.beams.reinforcing.plans import Plan
from bimnsr.design.beams.reinforcing.runs import Stop, stop_in_column
from bimnsr.design.beams.reinforcing.site import Obstacles
from bimnsr.design.beams.reinforcing.splices import Window
from bimnsr.design.beams.shape import INWARD, TOP
from bimnsr.design.shapes import repeated
from bimnsr.model.bars import Bar, BarRole
from bimnsr.model.geometry import Array, as_point
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import development
from bimnsr.nsr10.hooks import bend_radius

STRAIGHT_LAPS = 1.8  # in ld: how far bars go on into a larger neighbour, past its own hooks
END_COVER = development.HOOK_TAIL_COVER


@dataclass(eq=False)
class Piece:
    """Equal bars side by side. `ends` holds each bar's start and each bar's end; a hook is due at each of `stops`."""

    face: int | None
    size: BarSize
    ys: tuple[float, ...]
    z: float
    ends: list[list[Hook]]
    stops: list[Stop | None] = field(default_factory=lambda: [None, None])
    inner: bool = False

    @classmethod
    def between(
        cls, face: int | None, size: BarSize, ys: tuple[float, ...], z: float, start: float, end: float
    ) -> "Piece":
        return cls(face, size, ys, z, [[Hook(start, 0)] * len(ys), [Hook(end, 0)] * len(ys)])

    def unrolled(self, side: int) -> list[float]:
        return [hook.x + (2 * side - 1) * hook.added_length(self.size) for hook in self.ends[side]]

    def stop_at(self, side: int, xs: list[float]) -> None:
        self.ends[side] = [Hook(x, 0) for x in xs]

    def steel(self, held_back: Stop | None = None) -> Array:
        """Bars that are yet to be hooked where `held_back` is go no farther than its face."""
        paths = []
        for y, *ends in zip(self.ys, *self.ends, strict=True):
            for side, stop in enumerate(self.stops):
                if stop and held_back and stop.outward == held_back.outward and abs(stop.face - held_back.face) < 1:
                    ends[side] = Hook(stop.face - stop.outward * 2 * self.size.diameter, 0)
            first, last = (
                ends[side].path(self.size, 2 * side - 1, INWARD[self.face or 0], y, self.z) for side in (0, 1)
            )
            paths.append(segments.along(np.vstack([first[::-1], last]), self.size.diameter / 2))
        return segments.joined(paths)

    def bars(self, group: Group) -> list[Bar]:
        role: BarRole = "skin" if self.face is None else "top" if self.face == TOP else "bottom"
        bars = []
        for ends, lanes in groupby(zip(self.ys, *self.ends, strict=True), key=lambda lane: lane[1:]):
            ys = [lane[0] for lane in lanes]
            host = str(group.shape.web_index((ends[0].x + ends[1].x) / 2))
            for some in [ys] if len(ys) < 3 or np.ptp(np.diff(ys)) < 1e-6 else [[y] for y in ys]:
                first, last = (
                    ends[i].corners(self.size, 2 * i - 1, INWARD[self.face or 0], some[0], self.z) for i in (0, 1)
                )
                points = tuple(map(as_point, [*first[::-1], *last]))
                radii = (bend_radius(self.size.diameter),) * (len(points) - 2)
                bar = Bar(host, role, self.size, group.fy, points, radii)
                bars.append(repeated(bar, len(some), (0.0, (some[-1] - some[0]) / max(len(some) - 1, 1), 0.0)))
        return bars


class MainBars:
    def __init__(self, group: Group, plan: Plan) -> None:
        self.group, self.plan = group, plan
        self.chains: list[tuple[list[Piece], list[Window]]] = []
        self.bastones: list[Piece] = []
        shifted = [False, False]
        for face in plan.faces:
            shifted[face.stretch.face] = self._add_continuous(face, shifted[face.stretch.face])
            for baston in face.bastones:
                piece = Piece.between(
                    face.stretch.face, face.extra_size, face.ys(baston), face.z(baston.inner), baston.start, baston.end
                )
                piece.inner = baston.inner
                for side, x in enumerate((baston.start, baston.end)):
                    if math.isinf(x):
                        self._run_to(piece, face, side, face.stretch.stops[side])
                self.bastones.append(piece)
        self.sides = [Piece.between(None, s.size, plan.lanes.sides, s.z, s.start, s.end) for s in plan.side_bars]

    @property
    def flexural(self) -> list[Piece]:
        return [piece for chain, _ in self.chains for piece in chain] + self.bastones

    @property
    def clashes(self) -> int:
        return sum(hook.clashes for piece in self.flexural for ends in piece.ends for hook in ends)

    def steel(self) -> Array:
        return segments.joined(piece.steel() for piece in self.flexural + self.sides)

    def bars(self) -> list[Bar]:
        return [bar for piece in self.flexural + self.sides for bar in piece.bars(self.group)]

    def finish(self, obstacles: Obstacles) -> None:
        """Outer hooks stand farthest in, and top ones before bottom ones."""
        others = obstacles.steel
        for piece in sorted(self.flexural, key=lambda piece: (piece.inner, piece.face != TOP)):
            both = all(piece.stops)
            for side, stop in enumerate(piece.stops):
                if stop is not None and piece.face is not None:
                    near = [p.steel(stop) for p in self.flexural if p is not piece and _passes(p, stop)]
                    x = sorted((stop.face - stop.outward * 500, stop.limit))
                    steel = segments.clipped(segments.joined([others, *near]), (x[0], -1e5, -1e5), (x[1], 1e5, 1e5))
                    pattern = obstacles.patterns.get(stop.seat, segments.NONE) if stop.seat else segments.NONE
                    ending = Ending(
                        self.group, stop, piece.face, piece.size, piece.z, self.plan.lanes.sides, steel, pattern
                    )
                    piece.ends[side] = ending.hooks(piece.ys, piece.unrolled(0)[0] if both and side else None)
                    piece.stops[side] = None
        for chain, windows in self.chains:
            self._lap(chain, windows)
        for piece in self.bastones:
            self._round(piece)
        self._trim_sides(segments.joined([others, *(piece.steel() for piece in self.flexural)]))

    def _add_continuous(self, face: Face, shifted: bool) -> bool:
        """Returns the side of the lanes that the next stretch must start on."""
        group, lanes, size = self.group, self.plan.lanes, face.size
        stops = face.stretch.stops
        tips = [
            self._tip(face, size, stop) + stop.outward * splices.HOOK_DIAMETERS * size.diameter * (not stop.straight)
            for stop in stops
        ]
        windows = splices.windows_for(group, face, lanes, *tips) if lanes.width else []
        chain: list[Piece] = []
        laps: list[Window] = []
        for before, after in pairwise([None, *windows, None]):
            ys = tuple(lanes.of(lane, size.diameter, shifted) for lane in face.lanes)
            piece = Piece.between(
                face.stretch.face, size, ys, face.z(), before.start if before else 0.0, after.end if after else 0.0
            )
            for side, window in enumerate((before, after)):
                if window is None or window.column:
                    stop = (
                        stop_in_column(group.shape, window.column, 2 * side - 1)
                        if window and window.column
                        else stops[side]
                    )
                    self._run_to(piece, face, side, stop)
            chain.append(piece)
            if after and not after.column:
                laps.append(after)
            else:
                self.chains.append((chain, laps))
                chain, laps = [], []
            shifted = not shifted
        return shifted

    def _tip(self, face: Face, size: BarSize, stop: Stop) -> float:
        room = abs(stop.limit - stop.face) - END_COVER
        if stop.straight:
            support = stop.seat.far - stop.seat.near if stop.seat else 0.0
            room = min(room, support + STRAIGHT_LAPS * straight_length(self.group, face, size, face.z()))
        return stop.face + stop.outward * room

    def _run_to(self, piece: Piece, face: Face, side: int, stop: Stop) -> None:
        piece.stop_at(side, [self._tip(face, piece.size, stop)] * len(piece.ys))
        piece.stops[side] = None if stop.straight else stop

    def _lap(self, chain: list[Piece], windows: list[Window]) -> None:
        if not windows:
            return
        starts, ends = chain[0].unrolled(0), chain[-1].unrolled(1)
        cuts = splices.cut(self.group, windows, (min(starts), max(starts)), (min(ends), max(ends)))
        for piece, (start, end) in zip(chain, cuts, strict=True):
            if piece is not chain[0]:
                piece.stop_at(0, [start - (max(ends) - x) * (piece is chain[-1]) for x in ends])
            if piece is not chain[-1]:
                piece.stop_at(1, [end + (x - min(starts)) * (piece is chain[0]) for x in starts])

    def _round(self, piece: Piece) -> None:
        """Bastones that are hooked at one end get one round length, whatever the places of their hooks."""
        hooked = [side for side in (0, 1) if any(hook.degrees for hook in piece.ends[side])]
        if len(hooked) == 1:
            side, step = hooked[0], self.group.settings.detailing.length_step
            tips, other = piece.unrolled(side), piece.ends[1 - side][0].x
            length = math.ceil(max(abs(other - x) for x in tips) / step - 1e-6) * step
            xs = [x + (1 - 2 * side) * length for x in tips]
            if any(bay.start <= min(*xs, other) and max(*xs, other) <= bay.end for bay in self.group.shape.bays):
                piece.stop_at(1 - side, xs)

    def _trim_sides(self, steel: Array) -> None:
        """Side bars stop short of the hooks in their lanes."""
        for piece, bars in zip(self.sides, self.plan.side_bars, strict=True):
            radius = piece.size.diameter / 2
            low, high = (bars.start, -1e5, piece.z - radius), (bars.end, 1e5, piece.z + radius)
            near, reach = segments.clipped(steel, low, high), []
            back = min(300.0, (bars.span[1] - bars.span[0]) / 2)
            for way, x, limit in zip((-1, 1), bars.span, (bars.start, bars.end), strict=True):
                most = way * (limit - x) + back
                reach.append(
                    x
                    + way
                    * (min(clear_run(near, x - way * back, way, y, piece.z, radius, most) for y in piece.ys) - back)
                )
            spare = (reach[1] - reach[0]) % self.group.settings.detailing.length_step
            shares = np.array([bars.span[0] - reach[0], reach[1] - bars.span[1]]).clip(1e-3)
            for side, cut in enumerate(spare * shares / shares.sum() * (shares.sum() > spare)):
                piece.stop_at(side, [reach[side] + (1 - 2 * side) * float(cut)] * 2)


def _passes(piece: Piece, stop: Stop) -> bool:
    low, high = sorted((stop.face - stop.outward * 500, stop.limit))
    return piece.ends[0][0].x < high and piece.ends[1][0].x > low
