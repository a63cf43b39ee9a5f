"""The bottom bars of a rib at its supports (C.7.13.2.1, C.12.11.1)."""

from collections.abc import Iterator

import numpy as np

from bimnsr.analysis.floors.lines import Stretch
from bimnsr.design.floors.placed import Runs
from bimnsr.model.checks import Check
from bimnsr.model.geometry import Array
from bimnsr.model.ribs import Joist
from bimnsr.model.units import MM, MM2, NONE
from bimnsr.nsr10 import flexure

CLASS_B = 1.3


def continuity_checks(joist: Joist, bottom: Runs) -> Iterator[Check]:
    if len(joist.bearings) > 1:
        yield _integrity(joist, bottom)
    for span in joist.spans:
        yield from _into_supports(joist, bottom, span)


def _integrity(joist: Joist, bars: Runs) -> Check:
    """The chain of bars from the first beam to the last whose weakest link, a hook or a lap, is the least weak."""
    first, last = joist.bearings[0][1], joist.bearings[-1][0]
    if not len(bars):
        return Check("joist.integrity", joist.id, "C.7.13.2.1", 1.0, 0.0, NONE, place=joist.at(first))
    straight, hooked = bars.lengths(joist.concrete.fc, joist.depth, joist.width)

    def anchored(reach: Array, end: int) -> tuple[Array, Array]:
        by_hook = bars.hooked[:, end]
        return np.where(by_hook, hooked, straight), np.maximum(reach + by_hook * bars.diameter / 2, 0.0)

    waiting = {i: _link(*end, first) for i, end in enumerate(zip(*anchored(first - bars.ends[:, 0], 0), strict=True))}
    links: dict[int, tuple[float, float, float, float]] = {}
    while waiting:
        j = max(waiting, key=waiting.__getitem__)
        links[j] = waiting.pop(j)
        for i in waiting:
            start, end = max(bars.ends[i, 0], bars.ends[j, 0]), min(bars.ends[i, 1], bars.ends[j, 1])
            lap = max(CLASS_B * min(straight[i], straight[j]), straight[i], straight[j])
            waiting[i] = max(waiting[i], min(links[j], _link(lap, max(end - start, 0.0), end)))
    needed, found = anchored(bars.ends[:, 1] - last, 1)
    _, demand, capacity, x = max(min(weakest, _link(needed[i], found[i], last)) for i, weakest in links.items())
    return Check("joist.integrity", joist.id, "C.7.13.2.1", demand, capacity, MM, place=joist.at(x))


def _link(needed: float, found: float, x: float) -> tuple[float, float, float, float]:
    return float(found / needed), float(needed), float(found), float(x)


def _into_supports(joist: Joist, bars: Runs, span: Stretch) -> Iterator[Check]:
    """Where a rib goes on through a beam, the bar lapped there has its own check."""
    if len(joist.bearings) < 2:
        return
    middle = bars.present(np.array([sum(span) / 2]))[0] @ bars.area
    share = flexure.positive_steel_share(simple=len(joist.spans) == 1)
    for face, inward in ((span[0], -1), (span[1], 1)):
        if face in (joist.spans[0][0], joist.spans[-1][1]) and 1 < face < joist.length - 1:
            reach = (
                inward * (bars.ends[:, (inward + 1) // 2] - face)
                + bars.hooked[:, (inward + 1) // 2] * bars.diameter / 2
            )
            found = float(((reach >= flexure.POSITIVE_STEEL_EMBEDMENT) & bars.present(np.array([face]))[0]) @ bars.area)
            inputs = {"As": (float(middle), MM2), "k": (share, NONE)}
            yield Check(
                "joist.steel_into_support",
                joist.id,
                "C.12.11.1",
                share * float(middle),
                found,
                MM2,
                inputs,
                place=joist.at(face),
            )
