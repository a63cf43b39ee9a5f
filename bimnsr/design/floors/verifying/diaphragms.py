"""Floors as diaphragms (A.3.6.8, C.21.11): their shear, their chords and their collectors.

A floor is a deep beam in plan. Its inertia is spread over its area, and the columns under it hold it back in
proportion to their own seismic shears. Where columns stop or start, it also passes on the shear of the storey above.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from bimnsr.design.floors.lines import edges, facing, seen, stretches
from bimnsr.design.floors.verifying.beam_spare import BeamSpare
from bimnsr.model.analysis import Analysis, Diaphragm, Structure
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.checks import Check, Verdict, governing
from bimnsr.model.floor_plates import cast_slabs, joined, members_by_floor
from bimnsr.model.floors import Slab
from bimnsr.model.forces import SEISMIC_CASES, VY, VZ
from bimnsr.model.geometry import Array, Point
from bimnsr.model.members import Member
from bimnsr.model.units import KN, KN_M, MM, MM2, MPA, NONE, M, Unit
from bimnsr.nsr10 import slabs as code
from bimnsr.nsr10.strength_factors import SHEAR_BELOW_FLEXURAL_STRENGTH, TENSION_CONTROLLED
from bimnsr.settings import Settings

SLICES = 60
LINE_WIDTH = 1000.0  # columns this near to each other across the earthquake are one frame

Inputs = Mapping[str, tuple[float, Unit]]


@dataclass(frozen=True, slots=True, eq=False)
class _Floor:
    """In the structure's own plan axes. `id` is that of its first panel."""

    id: str
    elevation: float
    turn: Array
    slabs: list[Slab]
    beams: list[Member]
    below: list[Member]
    above: list[Member]


def verify_diaphragms(building: Building, bars: Sequence[Bar], analysis: Analysis, settings: Settings) -> Verdict:
    """Of the cast floors that have steel, in the hazard zones for which A.3.6.8.2 asks it."""
    hosted: dict[str, list[Bar]] = defaultdict(list)
    for bar in bars:
        hosted[bar.host].append(bar)
    meshed = {mesh.host for mesh in building.meshes}
    slabs = {slab.id: slab for slab in cast_slabs(building) if slab.id in hosted or slab.id in meshed}
    if not slabs or (analysis.hazard and analysis.hazard.zone == "low"):
        return Verdict()
    frames, spare = members_by_floor(building), BeamSpare(building, hosted, analysis)
    checks: list[Check] = []
    for structure in analysis.structures:
        own = set(structure.members)
        for diaphragm in structure.diaphragms:
            if panels := [slabs[name] for name in diaphragm.slabs if name in slabs]:
                floor = _floor(building, structure, panels, [m for m in frames[panels[0].elevation] if m.id in own])
                for direction in (0, 1):
                    checks += _checks(floor, direction, structure, diaphragm, analysis, spare, settings)
    return Verdict(governing(checks))


def _floor(building: Building, structure: Structure, slabs: list[Slab], frame: list[Member]) -> _Floor:
    cos, sin = math.cos(structure.angle), math.sin(structure.angle)
    region = joined(slab.outline.polygon for slab in slabs)
    reach = region.convex_hull.buffer(LINE_WIDTH / 2)
    beams = [m for m in frame if m.kind != "column" and reach.intersects(shapely.LineString([m.start[:2], m.end[:2]]))]
    nodes = {node for beam in beams for node in (beam.start, beam.end)}
    nodes |= {m.end for m in frame if m.kind == "column" and region.dwithin(shapely.Point(m.end[:2]), LINE_WIDTH / 2)}
    meeting = [(node, m) for node in sorted(nodes) for m in building.at_node[node] if m.kind == "column"]
    below, above = [m for node, m in meeting if m.end == node], [m for node, m in meeting if m.start == node]
    return _Floor(slabs[0].id, slabs[0].elevation, np.array([[cos, -sin], [sin, cos]]), slabs, beams, below, above)


def _checks(
    floor: _Floor,
    direction: int,
    structure: Structure,
    diaphragm: Diaphragm,
    analysis: Analysis,
    spare: BeamSpare,
    settings: Settings,
) -> Iterator[Check]:
    """The earthquake acts along `direction`, and the floor is cut along it at places across."""
    if not floor.below:
        return
    force = diaphragm.force[direction] / structure.r[direction]
    outlines = [
        edges(facing(shapely.transform(s.outline.polygon, lambda xy: xy @ floor.turn), direction)) for s in floor.slabs
    ]
    corners = np.concatenate(outlines)[:, :, 1]
    places, reactions = _reactions(floor, direction, force, analysis)
    limits = np.linspace(min(corners.min(), places.min()), max(corners.max(), places.max()), SLICES + 1)
    cuts = (limits[:-1] + limits[1:]) / 2
    lengths = np.array([[sum(b - a for a, b in parts) for parts in stretches(outline, cuts)] for outline in outlines])
    weights = lengths.sum(axis=0) / max(lengths.sum(), 1.0)

    # What is left of the moment goes to the columns as a turn of the whole floor would send it.
    arms = places - np.abs(reactions) @ places / np.abs(reactions).sum()
    left = force * weights @ cuts - reactions @ places
    if (inertia := np.abs(reactions) @ arms**2) > np.abs(reactions).sum() * LINE_WIDTH**2 / 4:
        reactions = reactions + left * np.abs(reactions) * arms / inertia
    at, loads = np.append(cuts, places), np.append(force * weights, -reactions)
    behind = np.maximum(cuts[:, None] - at, 0.0)
    shears, moments = np.abs((behind > 0) @ loads), np.abs(behind @ loads)

    inputs = {"Fp": (force, KN)}
    yield from _shear(floor, direction, cuts, shears, lengths, inputs, settings)
    if structure.dissipation == "DES":
        thinnest = min(floor.slabs, key=lambda slab: slab.solid_depth)
        yield Check("diaphragm.thickness", thinnest.id, "C.21.11.6", code.LEAST_DIAPHRAGM, thinnest.solid_depth, MM)
    yield from _chords(floor, direction, cuts, moments, spare, inputs)
    factor = diaphragm.connection_factor
    yield from _collectors(floor, direction, np.abs(reactions) * factor, spare, inputs | {"k": (factor, NONE)})


def _columns(floor: _Floor) -> list[tuple[Point, Member | None, Member | None]]:
    below, above = {m.end: m for m in floor.below}, {m.start: m for m in floor.above}
    return [(node, below.get(node), above.get(node)) for node in dict.fromkeys([*below, *above])]


def _reactions(floor: _Floor, direction: int, force: float, analysis: Analysis) -> tuple[Array, Array]:
    """The place of each column across the earthquake, and what the floor passes to it."""
    case, columns = analysis.forces.cases.index(SEISMIC_CASES[direction]), _columns(floor)

    def shear(column: Member | None) -> float:
        if column is None:
            return 0.0
        along = np.abs(column.axes.basis[1:, :2] @ floor.turn[:, direction])
        return float(analysis.forces.members[column.id].effects.magnitude[case, 0, [VY, VZ]] @ along) + 1e-6

    under, over = np.array([(shear(below), shear(above)) for _, below, above in columns]).T
    places = np.array([node[:2] for node, _, _ in columns]) @ floor.turn[:, 1 - direction]
    return places, under / under.sum() * (force + over.sum()) - over


def _shear(
    floor: _Floor,
    direction: int,
    cuts: Array,
    shears: Array,
    lengths: Array,
    inputs: Inputs,
    settings: Settings,
) -> Iterator[Check]:
    """On the slab alone, with the least steel that its own checks hold it to. Beams carry what crosses a gap in it."""
    areas = np.array([slab.solid_depth for slab in floor.slabs]) @ lengths
    if not areas.any():
        return
    fc, fy = min(slab.concrete.fc for slab in floor.slabs), min(settings.materials.fy, 420.0)
    row, ratio = int(np.where(areas > 0, shears / np.maximum(areas, 1.0), 0.0).argmax()), code.shrinkage_ratio(fy)
    phi = SHEAR_BELOW_FLEXURAL_STRENGTH
    capacity = phi * float(areas[row]) * code.diaphragm_shear_stress(fc, ratio, fy)
    more = {"Acv": (float(areas[row]), MM2), "fc": (fc, MPA), "rho": (ratio, NONE), "fy": (fy, MPA), "phi": (phi, NONE)}
    case = SEISMIC_CASES[direction]
    yield Check("diaphragm.shear", floor.id, "C.21.11.9", float(shears[row]), capacity, KN, {**inputs, **more}, case)


def _chords(
    floor: _Floor,
    direction: int,
    cuts: Array,
    moments: Array,
    spare: BeamSpare,
    inputs: Inputs,
) -> Iterator[Check]:
    """The beams that a cut crosses take its moment with the tension that their bending leaves, about either edge."""
    if not floor.beams:
        return
    ends = seen(np.array([(beam.start[:2], beam.end[:2]) for beam in floor.beams]) @ floor.turn, direction)
    run = ends[:, 1] - ends[:, 0]
    slope = np.abs(run[:, 1]) / np.linalg.norm(run, axis=1)
    share = (cuts[:, None] - ends[:, 0, 1]) / np.where(slope > 0.5, run[:, 1], np.nan)
    met, along = (share >= 0) & (share < 1), ends[:, 0, 0] + np.nan_to_num(share) * run[:, 0]
    tensions = (
        met
        * slope
        * np.array(
            [
                spare.tension(beam) if crossed else 0.0
                for beam, crossed in zip(floor.beams, met.sum(axis=0), strict=True)
            ]
        )
    )
    low, high = np.where(met, along, np.inf).min(axis=1), np.where(met, along, -np.inf).max(axis=1)
    rows = np.flatnonzero(high - low > LINE_WIDTH)
    if len(rows):
        levers = (along[rows] - low[rows, None], high[rows, None] - along[rows])
        strength = np.minimum(*((tensions[rows] * lever).sum(axis=1) for lever in levers))
        worst = int((moments[rows] / np.maximum(strength, 1.0)).argmax())
        more = {"B": (float((high - low)[rows[worst]]), M), "phi": (TENSION_CONTROLLED, NONE)}
        yield Check(
            "diaphragm.chords",
            floor.id,
            "C.21.11.8",
            float(moments[rows[worst]]),
            float(strength[worst]),
            KN_M,
            {**inputs, **more},
            SEISMIC_CASES[direction],
        )


def _collectors(floor: _Floor, direction: int, forces: Array, spare: BeamSpare, inputs: Inputs) -> Iterator[Check]:
    """All that a column takes from the floor is put through the beams that meet it along the earthquake."""
    meeting: dict[Point, list[tuple[Member, float]]] = defaultdict(list)
    for beam in floor.beams:
        if (share := abs(float(beam.axes.basis[0, :2] @ floor.turn[:, direction]))) > 0.5:
            meeting[beam.start].append((beam, share))
            meeting[beam.end].append((beam, share))
    for (node, _, _), force in zip(_columns(floor), forces.tolist(), strict=True):
        if beams := meeting.get(node):
            # A beam on each side has one to push, whichever way the floor moves.
            pushes = [
                share * code.COLLECTOR_STRESS * beam.concrete.fc * beam.section.b * beam.section.h
                for beam, share in beams
            ]
            strength = min(pushes) if len(beams) > 1 else min(pushes[0], beams[0][1] * spare.tension(beams[0][0]))
            yield Check(
                "diaphragm.collector_strut" if len(beams) > 1 else "diaphragm.collector",
                floor.id,
                "C.21.11.7",
                force,
                strength,
                KN,
                dict(inputs),
                SEISMIC_CASES[direction],
                node,
            )
