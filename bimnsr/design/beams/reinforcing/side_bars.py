"""Bars up the sides of a span: skin steel in deep beams, and the perimeter bars that torsion asks for."""

import math
from dataclasses import dataclass

from bimnsr.design.beams.reinforcing.faces import Face
from bimnsr.design.beams.reinforcing.groups import Group
from bimnsr.design.beams.reinforcing.lanes import Lanes
from bimnsr.design.beams.reinforcing.levels import crossing_bands, first_free
from bimnsr.design.beams.reinforcing.needs import Needs
from bimnsr.design.beams.reinforcing.runs import Run
from bimnsr.design.beams.shape import Shape
from bimnsr.design.beams.verifying.rods import LAYERS_DEPTH
from bimnsr.model.geometry import Array
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import development, flexure, torsion

DODGE = 25.0  # of the spacing, kept in hand for passing other bars
EMBEDMENT_DIAMETERS = 32.0


@dataclass(frozen=True, slots=True)
class SideBars:
    """A pair of bars, one on each side, over the `span` and as much farther as `start` and `end`."""

    size: BarSize
    z: float
    start: float
    end: float
    span: tuple[float, float]


def side_bars(group: Group, run: Run, faces: list[Face], lanes: Lanes, needs: Needs, steel: Array) -> list[SideBars]:
    """Those of neighbouring spans pass one above the other in the support."""
    shape, stations = group.shape, group.stations
    size = min(group.settings.detailing.beam_bars, key=lambda bar: bar.diameter)
    radius = size.diameter / 2
    placed: list[SideBars] = []
    for span, (bottom, top), station in _spans(group, faces, needs):
        limit = torsion.MAX_BAR_SPACING
        if round(stations.sections.h[station]) > flexure.SKIN_STEEL_DEPTH:
            web = shape.webs[stations.web[station]]
            cover = max(lanes.sides[0] - web.y0, web.y1 - lanes.sides[1]) + lanes.width - radius
            limit = min(limit, float(flexure.crack_control_spacing(flexure.SERVICE_STRESS_SHARE * group.fy, cover)))
        low, high = bottom.z(), top.z()
        gaps = math.ceil((high - low) / max(limit - DODGE, 100.0)) if high - low > limit else 1
        ends = [bottom.stretch.stops, top.stretch.stops]
        start = max(
            span[0] - EMBEDMENT_DIAMETERS * size.diameter, *(s[0].limit + development.HOOK_TAIL_COVER for s in ends)
        )
        end = min(
            span[1] + EMBEDMENT_DIAMETERS * size.diameter, *(s[1].limit - development.HOOK_TAIL_COVER for s in ends)
        )
        bands = crossing_bands(group, run, (start, end), steel)
        bands = sorted(bands + [(bars.z - radius, bars.z + radius) for bars in placed if bars.end > start])
        mirrored = sorted((-b, -a) for a, b in bands)
        for gap in range(1, gaps):
            z = low + (high - low) * gap / gaps
            free = min(first_free(bands, z, radius), -first_free(mirrored, -z, radius), key=lambda v: abs(v - z))
            z = free if abs(free - z) < 3 * DODGE else z
            # So near to a face they count as its bars, and two that passed in a support would make a lap there.
            flexural = min(z - low, high - z) <= LAYERS_DEPTH
            placed.append(SideBars(size, z, *(_apart(shape, start, end, span) if flexural else (start, end)), span))
    return placed


def _apart(shape: Shape, start: float, end: float, span: tuple[float, float]) -> tuple[float, float]:
    """The ends of a bar, short of the middle of the inner supports."""
    nodes = [web.start for web in shape.webs[1:]]
    first = max([start, *(x + DODGE for x in nodes if x + DODGE <= span[0])])
    return first, min([end, *(x - DODGE for x in nodes if x - DODGE >= span[1])])


def _spans(group: Group, faces: list[Face], needs: Needs) -> list[tuple[tuple[float, float], tuple[Face, Face], int]]:
    """Each part of a span with one section that may need them, with its bottom and top faces and a station in it."""
    stations, found = group.stations, []
    for part in stations.of_bay:
        for bottom in (face for face in faces if not face.stretch.face):
            for top in (face for face in faces if face.stretch.face):
                first = max(part.start, bottom.stretch.part.start, top.stretch.part.start)
                stop = min(part.stop, bottom.stretch.part.stop, top.stretch.part.stop)
                if first < stop and (
                    needs.twisted[first:stop].any() or stations.sections.h[first] > flexure.SKIN_STEEL_DEPTH
                ):
                    found.append(((float(stations.x[first]), float(stations.x[stop - 1])), (bottom, top), first))
    return found
