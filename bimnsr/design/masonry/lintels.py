"""The masonry over an opening as a beam, with that under the opening above it (D.5.6, D.5.8.4)."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from bimnsr.design.masonry.detailing import LEAST_COURSE
from bimnsr.design.masonry.legs import Masonwork
from bimnsr.design.masonry.parts import LintelPart
from bimnsr.design.masonry.steel import Run
from bimnsr.design.masonry.strength import EFFECTIVE_DEPTH, NEGLIGIBLE
from bimnsr.model.checks import Check
from bimnsr.model.forces import MY, VZ
from bimnsr.model.geometry import Array
from bimnsr.model.units import KN, KN_M, MM, MM2, MM2_PER_M, MPA, NONE
from bimnsr.nsr10 import masonry_steel
from bimnsr.nsr10 import masonry_strength as code
from bimnsr.nsr10.masonry import effective_thickness

DEEP = 0.6  # of its span, the greatest lever arm of a deep beam (D.5.4.8)


def is_slab(work: Masonwork, lintel: LintelPart) -> bool:
    """Whether the floor is all that there is over the opening."""
    return work.laid.soffit - lintel.bottom < LEAST_COURSE and lintel.top <= work.laid.wall.top + LEAST_COURSE


def lintel_checks(work: Masonwork, lintel: LintelPart, over: Sequence[Run]) -> Iterator[Check]:
    """`over` are the bond beams of the wall above, along this one. The floor's own steel is not counted."""
    span, ties = lintel.far - lintel.near, _ties(work, lintel)
    with_sill = lintel.top > work.laid.wall.top
    b = effective_thickness(work.thickness, work.grouted(len(ties), span) if with_sill else 1.0)
    at = (lintel.near + lintel.far) / 2, lintel.bottom
    longest = code.LINTEL_SPAN_IN_WIDTHS * work.thickness
    yield work.check("lintel_span", "D.5.4.6", span, longest, MM, at=at, thicker=True)
    runs = [run for run in (*work.steel.bond_beams, *over) if lintel.bottom < run.z < lintel.top]
    yield from _flexure(work, lintel, runs, b)
    yield from _shear(work, lintel, b)
    if with_sill:
        places = (lintel.near, *ties, lintel.far)
        limit = masonry_steel.RULES[work.masonry.system].vertical_spacing
        yield work.check("sill_spacing", "D.7.3.2", max(b - a for a, b in pairwise(places)), limit, MM, at=at)


def _ties(work: Masonwork, lintel: LintelPart) -> list[float]:
    """The places of those that go through nearly all its depth."""
    short = 2 * LEAST_COURSE
    whole = (tie for tie in work.steel.ties if tie.bottom < lintel.bottom + short and tie.top > lintel.top - short)
    return sorted(tie.at for tie in whole if lintel.near < tie.at < lintel.far)


def _developed(work: Masonwork, run: Run, at: float) -> float:
    hooks = [hooked * masonry_steel.HOOK_IN_DIAMETERS * run.size.diameter for hooked in run.hooked]
    length = min(at - run.start + hooks[0], run.end - at + hooks[1]) if run.start < at < run.end else 0.0
    return run.area * min(length / work.development(run.size, run.offset), 1.0)


def _flexure(work: Masonwork, lintel: LintelPart, runs: Sequence[Run], b: float) -> Iterator[Check]:
    effects, depth, fm, fy = lintel.loads.effects, lintel.top - lintel.bottom, work.masonry.fm, work.steel.fy
    z = np.array([run.z for run in runs])
    longest_arm = DEEP * (lintel.far - lintel.near)
    moments: tuple[Array, Array] = effects.high[..., MY], -effects.low[..., MY]
    for station, at in enumerate(np.linspace(lintel.near, lintel.far, effects.centre.shape[1]).tolist()):
        areas = np.array([_developed(work, run, at) for run in runs])
        for moment, depths in zip(moments, (lintel.top - z, z - lintel.bottom), strict=True):
            worst = int(moment[:, station].argmax())
            if moment[worst, station] > NEGLIGIBLE:
                curve = code.interaction(depth, (b, b, 0.0), depths, areas, fm, fy)
                strength = min(float(code.moment_at(curve, 0.0)), float(areas.sum()) * fy * longest_arm)
                inputs = {"b": (b, MM), "h": (depth, MM), "As": (float(areas.sum()), MM2), "Mn": (strength, KN_M)}
                figures = moment[worst, station], code.PHI_FLEXURE * strength, KN_M, inputs
                case = lintel.loads.names[worst]
                yield work.check("lintel_flexure", "D.5.6.1", *figures, case=case, at=(at, lintel.bottom))


def _shear(work: Masonwork, lintel: LintelPart, b: float) -> Iterator[Check]:
    depth, fm, size = lintel.top - lintel.bottom, work.masonry.fm, lintel.loads.effects.magnitude
    vu, area, ties = size[..., VZ], b * depth, _ties(work, lintel)
    ratio = np.minimum(size[..., MY] / np.maximum(vu * EFFECTIVE_DEPTH * depth, NEGLIGIBLE), 1.0)
    spacing = max(b - a for a, b in pairwise((lintel.near, *ties, lintel.far)))
    least = min((tie.size.area for tie in work.steel.ties if tie.at in ties), default=0.0)
    per_length = least / spacing if spacing <= max(depth / 2, work.masonry.module) + 1 else 0.0
    vm = code.masonry_shear(ratio, area, fm, 0.0)
    vs = code.steel_shear(per_length, 0.0, work.steel.fy, min(depth, lintel.far - lintel.near))
    cap, counted = code.largest_shear(ratio, area, fm), code.counted_shear(vu, vm, vs)
    for name, clause, nominal in (("lintel_shear_limit", "D.5.8.4.4", cap), ("lintel_shear", "D.5.8.4", counted)):
        at = np.unravel_index(int((vu / np.maximum(nominal, 1e-9)).argmax()), vu.shape)
        inputs = {"Amv": (area, MM2), "fm": (fm, MPA), "r": (float(ratio[at]), NONE), "Vn": (float(nominal[at]), KN)}
        if nominal is counted:
            inputs |= {"Vm": (float(vm[at]), KN), "Av": (per_length, MM2_PER_M), "Vs": (vs, KN)}
        figures = vu[at], code.PHI_SHEAR * nominal[at], KN, inputs
        place = (lintel.near + lintel.far) / 2, lintel.bottom
        yield work.check(name, clause, *figures, case=lintel.loads.names[at[0]], at=place, thicker=True)
