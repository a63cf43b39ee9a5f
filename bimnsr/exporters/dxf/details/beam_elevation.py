"""A beam line from the side, in its own axes: top bars above it, and stirrup zones and bottom bars below."""

from bisect import bisect
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
import shapely

from bimnsr.exporters.drawing import layers, symbols
from bimnsr.exporters.drawing.canvas import ABOVE, BELOW, Canvas, Pen
from bimnsr.exporters.drawing.figures import Figure
from bimnsr.exporters.dxf.details.cross_sections import Cut
from bimnsr.exporters.dxf.details.hoop_zones import limits, stations_of, zones_of
from bimnsr.exporters.dxf.details.pulled_bars import Interval, Pulled, Rows, add_dimensions, laps_among, pulled_out
from bimnsr.exporters.dxf.details.seen_bars import Seen, lengthwise_and_transverse
from bimnsr.exporters.dxf.job import Job
from bimnsr.model.beam_lines import BeamLine, Crossing
from bimnsr.model.grid import axes_across
from bimnsr.model.members import Member
from bimnsr.model.stacks import beam_faces
from bimnsr.model.wall_supports import wall_goes_on

OVERLAP = 1500.0  # of a broken beam, past each break
SECOND_LAYER = 30.0
THROUGH = 0.8  # of the line's length: a bar as long is not a *bastón*
# On paper:
STUB = 5.0
ZONE_LINE = 5.5
ZONE_ROOM = 8.5


class BeamElevation:
    def __init__(self, job: Job, line: BeamLine) -> None:
        self.job, self.line = job, line
        self.lengthwise, ties = lengthwise_and_transverse(job.bars_in(m.id for m in line.members), line.axes)
        self.stations = stations_of(ties)
        edges = [min(line.start, line.nodes[0]), *line.nodes[1:-1], max(line.end, line.nodes[-1])]
        self._webs = [(*span, *self._depth(member)) for member, span in zip(line.members, pairwise(edges), strict=True)]
        self._bottom, self._top = min(web[2] for web in self._webs), max(web[3] for web in self._webs)
        self._pulled = {role: self._pulled_out(role) for role in ("top", "skin", "bottom")}
        self._laps = [(b.start, a.end) for role in ("top", "bottom") for a, b in laps_among(self._pulled[role])]

    def in_lap(self, x: float) -> bool:
        return any(start <= x <= end for start, end in self._laps)

    def cut(self, x: float) -> Cut:
        index = self._web_at(x)
        member, (start, end, _, _) = self.line.members[index], self._webs[index]
        _, y, z = self.line.axes.to_local(member.body_start).tolist()
        stations = [station for station in self.stations if start <= station.x <= end]
        return Cut.at(x, member.section, (y, z), self.lengthwise, stations)

    def figure(self, scale: float, part: Interval, own: Interval, cuts: Mapping[str, float]) -> Figure:
        pen, mm = Canvas(scale).pen, scale
        shown = (own[0] - OVERLAP, own[1] + OVERLAP)
        window = pen.within((max(shown[0], -1e9), -1e9, min(shown[1], 1e9), 1e9))
        self._draw_concrete(window, shown)
        self._draw_steel(window)
        for name, x in cuts.items():
            symbols.cut_mark(pen, name, x, *self._webs[self._web_at(x)][2:])

        above = Rows(self._tiers("top"), mm, shown, own)
        below = Rows([*self._tiers("skin"), *self._tiers("bottom")[::-1]], mm, shown, own)
        head, zones = self._top + (STUB + 2) * mm + above.height, self._bottom - (STUB + ZONE_LINE) * mm
        foot = zones - ZONE_ROOM * mm - below.height - 5.5 * mm
        self._draw_axes(pen, part, head + 2 * mm, foot)
        above.draw(pen, head)
        below.draw(pen, zones - ZONE_ROOM * mm)
        self._draw_zones(pen, own, zones)
        faces = [x for support in self.line.supports for x in (support.near, support.far)]
        steps = [
            web[0] for before, web in pairwise(self._webs) if before[2:] != web[2:] and not self._in_support(web[0])
        ]
        ends = [x for x in (*faces, *steps, self.line.start, self.line.end) if shown[0] <= x <= shown[1]]
        pen.chain(
            [*ends, *(x for x in part if x not in (self.line.start, self.line.end) and not self._in_support(x))], foot
        )
        return pen.canvas.figure()

    def _web_at(self, x: float) -> int:
        return bisect(self.line.nodes[1:-1], x)

    def _in_support(self, x: float) -> bool:
        return any(support.near <= x <= support.far for support in self.line.supports)

    def _depth(self, member: Member) -> Interval:
        zs = self.line.axes.to_local(member.body_corners[0])[:, 2]
        return round(float(zs.min())), round(float(zs.max()))

    def _pulled_out(self, role: str) -> list[Pulled]:
        sets = [each for each in self.lengthwise if _face(each) == role]
        bars = pulled_out(sets, True, lambda each: "laterales" if role == "skin" else self._layer(each, sets))
        add_dimensions(bars, self._datum)
        return bars

    def _layer(self, each: Seen, sets: Sequence[Seen]) -> str:
        """Whether another bar of its face lies farther out along the middle of it."""
        x, _, z = each.main_leg.tolist()
        outward = 1 if each.bar.role == "top" else -1
        outer = (o for o in sets if o.extent[0] < x < o.extent[1] and SECOND_LAYER < outward * (o.main_leg[2] - z) < 90)
        return "2.ª capa" if any(outer) else ""

    def _datum(self, bar: Pulled, x: float) -> float | None:
        """The face of a support: one that a top bar passes over, or else the nearest."""
        faces = [face for support in self.line.supports for face in (support.near, support.far)]
        if self._in_support(x) or not faces or x - self.line.start < 150 or self.line.end - x < 150:
            return None
        passed = [face for face in faces if bar.start <= face <= bar.end and not any(bar.lapped)]
        return min(passed or faces, key=lambda face: abs(face - x))

    def _tiers(self, role: str) -> list[list[Pulled]]:
        """The bars that run through, the *bastones* beside them, and the second layer."""
        tiers: list[list[Pulled]] = [[], [], []]
        for bar in self._pulled[role]:
            through = any(bar.lapped) or bar.end - bar.start > THROUGH * (self.line.end - self.line.start)
            tiers[0 if role == "skin" else 2 if bar.note else 0 if through else 1].append(bar)
        return tiers

    def _draw_concrete(self, pen: Pen, shown: Interval) -> None:
        body = shapely.union_all([shapely.box(x0, z0, x1, z1) for x0, x1, z0, z1 in self._webs])
        others, breaks = [], []
        for crossing in (*self.line.supports, *self.line.carried):
            if crossing.kind != "ground" and crossing.far > crossing.near and shown[0] < crossing.near < shown[1]:
                low, high, cut_at = self._extent(crossing, STUB * pen.mm)
                others.append(shapely.box(crossing.near, low, crossing.far, high))
                breaks += [(crossing.near, crossing.far, y) for y in cut_at]
                named = crossing.walls.wall if crossing.walls else crossing.element
                if named and crossing.kind != "column":
                    name = self.job.mark(named.id)
                    middle = (crossing.near + crossing.far) / 2
                    pen.label(
                        name, [((middle, max(high, self._top)), ABOVE), ((middle, min(low, self._bottom)), BELOW)]
                    )
        for other in others:
            pen.fill(other, layers.LIGHT_FILL)
        edge = shapely.union_all([body, *others]).boundary
        gaps = shapely.union_all([shapely.box(x0 + 0.01, y - 1, x1 - 0.01, y + 1) for x0, x1, y in breaks])
        pen.outline(shapely.line_merge(edge.difference(gaps) if breaks else edge), layers.CONCRETE)
        for x0, x1, y in breaks:
            symbols.break_line(pen, x0, x1, y)
        for x in shown:
            if self.line.start < x < self.line.end:
                symbols.break_line(pen.turned(90), *self._webs[self._web_at(x)][2:], -x)

    def _extent(self, crossing: Crossing, stub: float) -> tuple[float, float, list[float]]:
        """How far down and up a column, wall or beam is drawn, and where it is cut short."""
        _, _, low, high = self._webs[self._web_at((crossing.near + crossing.far) / 2)]
        if crossing.element and crossing.kind == "beam":
            own = next(m for m in self.line.members if crossing.at in (m.start, m.end))
            rise = self._depth(own)[1] - beam_faces(own, crossing.at)[1]
            soffit, top = beam_faces(crossing.element, crossing.at)
            return soffit + rise, top + rise, []
        columns = [member for member in self.job.building.at_node[crossing.at] if member.kind == "column"]
        under = any(column.end == crossing.at for column in columns) or crossing.at in self.job.building.footing_under
        over = any(column.start == crossing.at for column in columns)
        if crossing.walls:
            under, over = True, wall_goes_on(self.job.building, crossing.at)
        low, high = self._bottom - stub if under else low, self._top + stub if over else high
        return low, high, [low] * under + [high] * over

    def _draw_steel(self, pen: Pen) -> None:
        for station in self.stations:
            zs = station.ties[0].corners[:, 2].tolist()
            low, high = self._webs[self._web_at(station.x)][2:]
            inset = min(zs) - low
            pen.line([(station.x, min(zs)), (station.x, min(max(zs), high - inset))], layers.PLACED_HOOPS)
        drawn = {each.corners[:, [0, 2]].round(-1).tobytes(): each for each in self.lengthwise}
        for each in drawn.values():
            pen.line(np.asarray(each.path[:, [0, 2]]), layers.PLACED_BARS)

    def _draw_axes(self, pen: Pen, part: Interval, head: float, foot: float) -> None:
        axes = [
            (x, name)
            for x, name in axes_across(self.job.building.axes, self.line)
            if part[0] - 400 <= x <= part[1] + 400
        ]
        for x, name in axes:
            pen.line([(x, foot + 4.5 * pen.mm), (x, head + 5 * pen.mm)], layers.AXES)
            symbols.bubble(pen, name, (x, head + 5 * pen.mm), ABOVE)
        if axes:
            carried = [(c.near + c.far) / 2 for c in self.line.carried if part[0] <= c.near and c.far <= part[1]]
            unnamed = [x for x in carried if all(abs(x - at) > 300 for at, _ in axes)]
            pen.chain([*(x for x, _ in axes), *unnamed, *part], head)

    def _draw_zones(self, pen: Pen, own: Interval, y: float) -> None:
        centres = [(support.near + support.far) / 2 for support in self.line.supports]
        in_spans = [station for station in self.stations if not self._in_support(station.x)]
        lengths = [(s.near, s.far, [at for at in self.stations if s.near <= at.x <= s.far]) for s in self.line.supports]
        for span in self.line.spans:
            bay = bisect(centres, (span.start + span.end) / 2)
            lengths.append((span.start, span.end, [at for at in in_spans if bisect(centres, at.x) == bay]))
        for first, last, stations in lengths:
            if not (zones := zones_of(stations)):
                continue
            ends = limits(zones, first, last)
            for zone, (start, end) in zip(zones, pairwise(ends), strict=True):
                if own[0] <= (middle := (start + end) / 2) < own[1]:
                    pen.dimension(start, end, y, self._bottom - pen.mm, rough=True)
                    slides = (0, 2, -2, 4, -4, 7, -7)
                    pen.label(
                        zone.lines,
                        [((middle + s * pen.mm, y - 0.3 * pen.mm), BELOW) for s in slides],
                        layer=layers.HOOPS,
                    )


def _face(each: Seen) -> str:
    return each.bar.role if each.bar.role in ("top", "bottom") else "skin"
