"""Deflection of a rib, span by span, with the effective inertia of its T section (C.9.5.2)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.integrate import cumulative_trapezoid

from bimnsr.analysis.floors.lines import Stretch
from bimnsr.design.floors.rib_demands import RibDemand, supports
from bimnsr.design.floors.verifying.deflection import SUPPORT_WEIGHT, calculated, depth_check, is_brittle
from bimnsr.mechanics.beam_section import cracked_inertia
from bimnsr.model.checks import Check
from bimnsr.model.geometry import Array
from bimnsr.model.materials import STEEL_MODULUS
from bimnsr.model.ribs import Joist, rib_section
from bimnsr.nsr10 import deflection as code
from bimnsr.nsr10.depths import Continuity, beam_depth
from bimnsr.nsr10.flexure import flange_overhang
from bimnsr.settings import Settings

_BY_CONTINUOUS_ENDS: tuple[Continuity, ...] = ("simple", "one_end", "both_ends")


class Faces(NamedTuple):
    """The area of steel and its effective depth at each station."""

    bottom: tuple[Array, Array]
    top: tuple[Array, Array]


def flange(joist: Joist, x: Array) -> Array:
    """The effective width at each station (C.8.12.2)."""
    starts, ends = np.array(joist.spans).T
    widths = [joist.width + flange_overhang(span, joist.width, joist.topping, 2) for span in (ends - starts).tolist()]
    return np.clip(np.array(widths), joist.width, max(joist.breadth, joist.width))[np.searchsorted(ends[:-1], x - 0.5)]


def rib_deflection(joist: Joist, demand: RibDemand, steel: Faces, roof: bool, settings: Settings) -> Iterator[Check]:
    x, held, spans = demand.x, supports(joist), joist.spans
    if not len(held):
        return
    stiffness = [_effective(joist, demand, steel, span) for span in spans]
    inertia = np.array([effective for effective, _ in stiffness])[
        np.searchsorted([end for _, end in spans[:-1]], x - 0.5)
    ]
    curvatures = np.vstack([demand.dead, demand.live]) / (joist.concrete.ec * inertia)
    slopes = cumulative_trapezoid(curvatures, x, initial=0)
    rises = cumulative_trapezoid(slopes, x, initial=0)
    for (start, end), (effective, gross) in zip(spans, stiffness, strict=True):
        before = int(np.searchsorted(held, (start + end) / 2))
        free = before in (0, len(held))
        continuity = "cantilever" if free else _BY_CONTINUOUS_ENDS[(before > 1) + (before < len(held) - 1)]
        length = end - start if free else float(held[before] - held[before - 1])
        least, middle = (
            beam_depth(length, continuity, settings.materials.fy, is_brittle(roof, settings)),
            joist.at((start + end) / 2),
        )
        if joist.depth >= least:
            yield depth_check("joist.least_depth", joist.id, least, joist.depth, length, middle)
            continue
        a, b = np.searchsorted(
            x,
            held[np.clip([before - 1, before], [0, 1], [len(held) - 2, len(held) - 1])]
            if len(held) > 1
            else held[[0, 0]],
        )
        tilt = (rises[:, b] - rises[:, a]) / (x[b] - x[a]) if b > a else slopes[:, a]
        sags = (rises[:, [a]] + tilt[:, None] * (x - x[a]) - rises)[:, (x >= start - 0.5) & (x <= end + 0.5)]
        worst = int((sags[0] + sags[1:].max(axis=0)).argmax())
        found = (float(sags[0, worst]), float(sags[1:, worst].max()))
        yield from calculated("joist", joist.id, found, length, effective / gross, roof, middle, settings)


def _effective(joist: Joist, demand: RibDemand, steel: Faces, span: Stretch) -> tuple[float, float]:
    """Ie of a span, and its Ig. A cantilever takes that at its root."""
    rows = np.flatnonzero((demand.x >= span[0] - 0.5) & (demand.x <= span[1] + 0.5))
    breadth, ec, fc = float(flange(joist, demand.x[rows[1:2]])[0]), joist.concrete.ec, joist.concrete.fc
    gross, centroid = rib_section(breadth, joist.topping, joist.width, joist.depth)
    sagging, hogging = demand.dead + demand.live.max(axis=0), -demand.dead - np.minimum(demand.live, 0.0).sum(axis=0)

    def at_support(row: int) -> float:
        cracked = cracked_inertia(joist.width, ec, float(steel.top[0][row]), float(steel.top[1][row]))
        return max(
            code.effective_inertia(float(hogging[row]), code.cracking_moment(fc, gross, centroid), gross, cracked), 1.0
        )

    ends = [at_support(row) for row in (int(rows[0]), int(rows[-1]))]
    if span[0] < 1 or span[1] > joist.length - 1:
        return min(ends), gross
    row = int(rows[sagging[rows].argmax()])
    area, d = float(steel.bottom[0][row]), float(steel.bottom[1][row])
    # A neutral axis under the topping leaves the flange as a block of its own, like compression steel.
    block = (breadth - joist.width) * joist.topping / (STEEL_MODULUS / ec - 1)
    cracked = cracked_inertia(breadth, ec, area, d)
    if breadth * joist.topping**2 / 2 < STEEL_MODULUS / ec * area * (d - joist.topping):
        cracked = cracked_inertia(joist.width, ec, area, d, block, joist.topping / 2)
    middle = code.effective_inertia(
        float(sagging[row]), code.cracking_moment(fc, gross, joist.depth - centroid), gross, cracked
    )
    return max(middle - sum(SUPPORT_WEIGHT / 2 * max(middle - end, 0.0) for end in ends), 1.0), gross
