"""A plan's longitudinal bars: first as straight runs that hold their places, and then cut, lapped and hooked."""

import math
from itertools import pairwise

from bimnsr.design.beams.reinforcing import segments, splices
from bimnsr.design.beams.reinforcing.faces import Baston, Face, straight_length
from bimnsr.design.beams.reinforcing.groups import Group
from bimnsr.design.beams.reinforcing.nests import hook_together
from bimnsr.design.beams.reinforcing.pieces import Piece
from bimnsr.design.beams.reinforcing.plans import Plan
from bimnsr.design.beams.reinforcing.runs import Stop, stop_in_column
from bimnsr.design.beams.reinforcing.side_bars import SideBars
from bimnsr.design.beams.reinforcing.site import Obstacles
from bimnsr.design.beams.reinforcing.splices import Window
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array
from bimnsr.model.materials import BarSize
from bimnsr.nsr10.development import HOOK_TAIL_COVER

STRAIGHT_LAPS = 1.8  # in ld: how far bars go on into a larger neighbour, past its own hooks
SIDE_BAR_START = 300.0  # inside the span, from where a side bar looks for the hooks in its way


class MainBars:
    """A chain is the pieces of one continuous bar, with the windows in which they lap.

    `flipped` starts the bottom bars on the other side of their lanes.
    """

    def __init__(self, group: Group, plan: Plan, flipped: bool = False) -> None:
        self.group, self.plan, self.flipped = group, plan, flipped
        self.chains: list[tuple[list[Piece], list[Window]]] = []
        self.bastones: list[Piece] = []
        shifted: list[bool | None] = [None, False]
        for face in plan.faces:
            shifted[face.stretch.face] = self._add_continuous(face, shifted[face.stretch.face])
            for baston in face.bastones:
                x, ys = (baston.start, baston.end), self._ys(face, baston)
                piece = Piece.between(face.stretch.face, face.extra_size, ys, face.z(baston.inner), x)
                piece.inner = baston.inner
                for side in (0, 1):
                    if math.isinf(x[side]):
                        self._run_to(piece, face, side, face.stretch.stops[side])
                self.bastones.append(piece)
        self.sides = [Piece.between(None, s.size, plan.lanes.sides, s.z, (s.start, s.end)) for s in plan.side_bars]

    @property
    def flexural(self) -> list[Piece]:
        return [piece for chain, _ in self.chains for piece in chain] + self.bastones

    @property
    def cramped(self) -> list[float]:
        """The diameter of each end that found no proper place."""
        return [piece.size.diameter for piece in self.flexural for ends in piece.ends for hook in ends if hook.cramped]

    def steel(self) -> Array:
        return segments.joined(piece.steel() for piece in self.flexural + self.sides)

    def bars(self) -> list[Bar]:
        return [bar for piece in self.flexural + self.sides for bar in piece.bars(self.group)]

    def finish(self, obstacles: Obstacles) -> None:
        for side in (0, 1):
            ending: dict[float, list[Piece]] = {}
            for piece in self.flexural:
                if stop := piece.stops[side]:
                    ending.setdefault(stop.face, []).append(piece)
            for pieces in ending.values():
                hook_together(self.group, self.plan, pieces, side, self.flexural, obstacles)
        for chain, windows in self.chains:
            self._lap(chain, windows)
        for piece in self.bastones:
            self._round(piece)
        if self.sides:
            steel = segments.joined([obstacles.steel, *(piece.steel() for piece in self.flexural)])
            for piece, bars in zip(self.sides, self.plan.side_bars, strict=True):
                self._trim(piece, bars, steel)

    def _ys(self, face: Face, baston: Baston) -> tuple[float, ...]:
        """In a paired run, the inner layer lies right inside the continuous bars that have just been added."""
        if not (self.plan.run.paired and baston.inner):
            return face.ys(baston)
        own = self.chains[-1][0][0].ys
        return tuple(next((at for at in own if abs(at - y) <= self.plan.lanes.width), y) for y in face.ys(baston))

    def _add_continuous(self, face: Face, shifted: bool | None) -> bool:
        """Returns the side of the lanes that the next stretch must start on.

        With no side given, a lapped bar starts on the side that the other face leaves, so that their hooks pass.
        """
        group, lanes, size, stops = self.group, self.plan.lanes, face.size, face.stretch.stops
        hook = splices.HOOK_DIAMETERS * size.diameter
        tips = [self._tip(face, size, stop) + stop.outward * hook * (not stop.straight) for stop in stops]
        windows = splices.windows_for(group, face, lanes, *tips) if lanes.width else []
        shifted = (bool(windows) or self.plan.run.paired) != self.flipped if shifted is None else shifted
        chain: list[Piece] = []
        laps: list[Window] = []
        for before, after in pairwise([None, *windows, None]):
            ys = tuple(lanes.of(lane, size.diameter, shifted) for lane in face.lanes)
            x = (before.start if before else 0.0, after.end if after else 0.0)
            chain.append(Piece.between(face.stretch.face, size, ys, face.z(), x))
            for side, window in enumerate((before, after)):
                if window is None:
                    self._run_to(chain[-1], face, side, stops[side])
                elif window.column:
                    self._run_to(chain[-1], face, side, stop_in_column(group.shape, window.column, 2 * side - 1))
            if after and not after.column:
                laps.append(after)
            else:
                self.chains.append((chain, laps))
                chain, laps = [], []
            shifted = not shifted
        return shifted

    def _tip(self, face: Face, size: BarSize, stop: Stop) -> float:
        room = abs(stop.limit - stop.face) - HOOK_TAIL_COVER
        if stop.straight:
            support = stop.seat.far - stop.seat.near if stop.seat else 0.0
            room = min(room, support + STRAIGHT_LAPS * straight_length(self.group, face, size, face.z()))
        return stop.face + stop.outward * room

    def _run_to(self, piece: Piece, face: Face, side: int, stop: Stop) -> None:
        piece.stop_at(side, [self._tip(face, piece.size, stop)] * len(piece.ys))
        piece.stops[side] = None if stop.straight else stop
        piece.both_ends = all(piece.stops)

    def _lap(self, chain: list[Piece], windows: list[Window]) -> None:
        if not windows:
            return
        starts, ends = chain[0].unrolled(0), chain[-1].unrolled(1)
        # Equal lengths in all lanes lengthen the outer laps, for which a tight window has no room.
        first, last = (window.end - window.start - window.length for window in (windows[0], windows[-1]))
        if max(starts) - min(starts) > first / 2:
            starts = [min(starts)] * len(starts)
        if max(ends) - min(ends) > last / 2:
            ends = [max(ends)] * len(ends)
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

    def _trim(self, piece: Piece, bars: SideBars, steel: Array) -> None:
        """Side bars stop short of the hooks in their lanes, at a round length."""
        radius, back = piece.size.diameter / 2, min(SIDE_BAR_START, (bars.span[1] - bars.span[0]) / 2)
        near = segments.clipped(
            steel, (bars.start, -segments.FAR, piece.z - radius), (bars.end, segments.FAR, piece.z + radius)
        )
        beyond = []
        for way, x, limit in zip((-1, 1), bars.span, (bars.start, bars.end), strict=True):
            starts = [(x - way * back, y, piece.z) for y in piece.ys]
            beyond.append(
                min(segments.clear_run(near, start, way, radius, way * (limit - x) + back) for start in starts) - back
            )
        spare = (bars.span[1] - bars.span[0] + sum(beyond)) % self.group.settings.detailing.length_step
        beyond[beyond.index(max(beyond))] -= spare * (max(beyond) > 2 * spare)
        for side, (way, x) in enumerate(zip((-1, 1), bars.span, strict=True)):
            piece.stop_at(side, [x + way * beyond[side]] * len(piece.ys))
