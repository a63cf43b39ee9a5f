"""The nominal moments at the ends of beams, which the columns are designed against."""

from collections.abc import Sequence

import numpy as np

from bimnsr.design.beams.lines import Line, lines_of
from bimnsr.design.beams.shape import BOTTOM, TOP
from bimnsr.design.beams.verifying.placed import steel_of
from bimnsr.design.beams.verifying.steel import ASSUMED_YIELD, Steel
from bimnsr.design.last_result import remembering_last
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.forces import EndStrength, Strengths
from bimnsr.nsr10.flexure import flange_overhang
from bimnsr.nsr10.footings import least_steel_ratio

Ends = dict[str, tuple[EndStrength, EndStrength]]


def strengths(building: Building, bars: Sequence[Bar]) -> Strengths:
    """Of every bar at the face, and in hogging of the slab's shrinkage steel within the effective flange."""
    return _strengths(building, tuple(bars))


@remembering_last
def _strengths(building: Building, bars: tuple[Bar, ...]) -> Strengths:
    found: Ends = {}
    for equal, steel in steel_of(lines_of(building), bars):
        found |= end_strengths(equal, steel)
    return found


def end_strengths(lines: Sequence[Line], steel: Steel, factor: float = 1.0) -> Ends:
    """Of lines that have the same `steel`. A member that lies within a support takes the nearest section's."""
    stations = steel.stations
    shape, nothing = stations.shape, EndStrength(0.0, 0.0)
    if not len(stations.x):
        return {id: (nothing, nothing) for line in lines for id in line.ids}
    at = []
    for web, part in zip(shape.webs, stations.of_web, strict=True):
        nearest = int(np.abs(stations.x - web.start).argmin())
        at += [part.start, part.stop - 1] if part.stop > part.start else [nearest, nearest]
    spans = [shape.bays[bay].length for bay in stations.bay[at].tolist()]
    by_flanges: dict[object, list[tuple[EndStrength, EndStrength]]] = {}
    found: Ends = {}
    for line in lines:
        if line.flanges not in by_flanges:
            slab = []
            for end, span in enumerate(spans):
                flange, web = line.flanges[end // 2], shape.webs[end // 2]
                hf = min(flange.thickness, web.h)
                width = flange_overhang(span, web.b, hf, flange.cast)
                mats = 2 if flange.solid else 1  # a solid slab has its bottom bars and its top bars there
                slab.append((mats * least_steel_ratio(ASSUMED_YIELD) * width * hf, hf / 2))
            mn = (factor * steel.full_strength(at, slab=np.array(slab).T)).tolist()
            ends = list(map(EndStrength, mn[BOTTOM], mn[TOP]))
            by_flanges[line.flanges] = list(zip(ends[::2], ends[1::2], strict=True))
        found |= dict(zip(line.ids, by_flanges[line.flanges], strict=True))
    return found
