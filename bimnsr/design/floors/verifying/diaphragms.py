"""Floors as diaphragms (A.3.6.8, C.21.11): their shear, their chords and their collectors."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np

from bimnsr.design.floors.decks import decks
from bimnsr.design.floors.diaphragm_demands import (
    LINE_WIDTH,
    MOST_YIELD,
    Floor,
    Sections,
    columns_of,
    diaphragm_sections,
    needed_ratios,
)
from bimnsr.design.floors.lines import seen
from bimnsr.design.floors.slab_demands import slab_demands
from bimnsr.design.floors.slab_steel import deck_runs, steel_at
from bimnsr.design.floors.verifying.beam_spare import BeamSpare
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.checks import Check, Verdict, governing
from bimnsr.model.floor_plates import cast_slabs
from bimnsr.model.forces import SEISMIC_CASES
from bimnsr.model.geometry import Array, Point
from bimnsr.model.members import Member
from bimnsr.model.units import KN, KN_M, MM, MM2, MPA, NONE, M, Unit
from bimnsr.nsr10 import slabs as code
from bimnsr.nsr10.strength_factors import SHEAR_BELOW_FLEXURAL_STRENGTH, TENSION_CONTROLLED
from bimnsr.settings import Settings

Inputs = Mapping[str, tuple[float, Unit]]


def verify_diaphragms(building: Building, bars: Sequence[Bar], analysis: Analysis, settings: Settings) -> Verdict:
    """Of the cast floors that have steel."""
    hosted: dict[str, list[Bar]] = defaultdict(list)
    for bar in bars:
        hosted[bar.host].append(bar)
    meshed = {mesh.host for mesh in building.meshes}
    slabs = [slab for slab in cast_slabs(building) if slab.id in hosted or slab.id in meshed]
    if not (sections := list(diaphragm_sections(building, slabs, analysis))):
        return Verdict()
    spare = BeamSpare(building, hosted, analysis)
    ratios = dict(_placed_ratios(building, hosted, needed_ratios(sections, settings), settings))
    return Verdict(governing([check for each in sections for check in _checks(each, ratios, spare, settings)]))


def _placed_ratios(
    building: Building, hosted: Mapping[str, list[Bar]], slabs: Collection[str], settings: Settings
) -> Iterator[tuple[str, float]]:
    """Of a topping's mesh or a solid slab's bottom mat, where there is least of it and in its weaker direction."""
    for deck in decks(building, settings) if slabs else ():
        wanted = [panel for panel in deck.panels if panel.slab.id in slabs]
        demands = slab_demands(deck) if wanted and not deck.slab.ribbed else {}
        for panel in wanted:
            meshes = [mesh for mesh in building.meshes if mesh.host == panel.slab.id]
            areas = [mesh.size.area for mesh in meshes]
            if panel in demands:
                bars, stations = hosted.get(panel.slab.id, ()), demands[panel].stations
                mats = (steel_at(deck, panel, stations[k], k, False, deck_runs(deck, bars, k), meshes) for k in (0, 1))
                areas = [float(mat.present.min()) for mat in mats]
            yield panel.slab.id, min(areas, default=0.0) / panel.slab.solid_depth


def _checks(sections: Sections, ratios: Mapping[str, float], spare: BeamSpare, settings: Settings) -> Iterator[Check]:
    floor, direction, inputs = sections.floor, sections.direction, {"Fp": (sections.force, KN)}
    if sections.areas.any():
        yield _shear(sections, ratios, inputs, settings)
    if sections.structure.dissipation == "DES":
        thinnest = min(floor.slabs, key=lambda slab: slab.solid_depth)
        yield Check("diaphragm.thickness", thinnest.id, "C.21.11.6", code.LEAST_DIAPHRAGM, thinnest.solid_depth, MM)
    yield from _chords(floor, direction, sections.cuts, sections.moments, spare, inputs)
    factor = sections.diaphragm.connection_factor
    yield from _collectors(floor, direction, np.abs(sections.reactions) * factor, spare, inputs | {"k": (factor, NONE)})


def _shear(sections: Sections, ratios: Mapping[str, float], inputs: Inputs, settings: Settings) -> Check:
    """With the steel of the weakest slab that a section cuts. A slab's own checks hold it to the least ratio."""
    fc, fy, phi = sections.fc, min(settings.materials.fy, MOST_YIELD), SHEAR_BELOW_FLEXURAL_STRENGTH
    placed = np.maximum([[ratios.get(slab.id, 0.0)] for slab in sections.floor.slabs], code.shrinkage_ratio(fy))
    weakest = np.where(sections.areas > 0, placed, placed.max()).min(axis=0).tolist()
    strengths = [code.diaphragm_shear_stress(fc, ratio, fy) for ratio in weakest]
    row = int((sections.stresses / strengths).argmax())
    area, shear = float(sections.areas[:, row].sum()), float(sections.shears[row])
    more = {"Acv": (area, MM2), "fc": (fc, MPA), "rho": (weakest[row], NONE), "fy": (fy, MPA), "phi": (phi, NONE)}
    capacity, case = phi * area * strengths[row], SEISMIC_CASES[sections.direction]
    return Check("diaphragm.shear", sections.floor.id, "C.21.11.9", shear, capacity, KN, {**inputs, **more}, case)


def _chords(
    floor: Floor,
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


def _collectors(floor: Floor, direction: int, forces: Array, spare: BeamSpare, inputs: Inputs) -> Iterator[Check]:
    """All that a column takes from the floor is put through the beams that meet it along the earthquake."""
    meeting: dict[Point, list[tuple[Member, float]]] = defaultdict(list)
    for beam in floor.beams:
        if (share := abs(float(beam.axes.basis[0, :2] @ floor.turn[:, direction]))) > 0.5:
            meeting[beam.start].append((beam, share))
            meeting[beam.end].append((beam, share))
    for (node, _, _), force in zip(columns_of(floor), forces.tolist(), strict=True):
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
