"""Floors as diaphragms (A.3.6.8, C.21.11): their shear, their chords, and their way into columns and walls."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np

from bimnsr.analysis.floors.decks import Deck
from bimnsr.design.floors.added_demands import panel_demands
from bimnsr.design.floors.diaphragm_demands import Sections, diaphragm_sections
from bimnsr.design.floors.diaphragm_needs import (
    MOST_YIELD,
    NO_NEED,
    InPlane,
    Link,
    chords,
    in_plane_needs,
    links,
    most_tensions,
)
from bimnsr.design.floors.slab_steel import deck_runs, steel_at
from bimnsr.design.floors.verifying.beam_spare import BeamSpare
from bimnsr.design.floors.verifying.slabs import Face
from bimnsr.design.floors.verifying.toppings import topping_spare, topping_steel
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.checks import Check, Verdict, governing
from bimnsr.model.floor_plates import cast_slabs
from bimnsr.model.forces import SEISMIC_CASES
from bimnsr.model.geometry import Array
from bimnsr.model.units import KN, KN_M, KN_PER_M, MM, MM2, MPA, NONE, M, Unit
from bimnsr.nsr10 import slabs as code
from bimnsr.nsr10.strength_factors import SHEAR_BELOW_FLEXURAL_STRENGTH, TENSION_CONTROLLED
from bimnsr.settings import Settings

Inputs = Mapping[str, tuple[float, Unit]]


def verify_diaphragms(
    building: Building, decks: Sequence[Deck], bars: Sequence[Bar], analysis: Analysis, settings: Settings
) -> Verdict:
    """Of the cast floors that have steel. That of a slab is measured where it needs more than the least."""
    hosted: dict[str, list[Bar]] = defaultdict(list)
    for bar in bars:
        hosted[bar.host].append(bar)
    meshed = {mesh.host for mesh in building.meshes}
    slabs = [slab for slab in cast_slabs(building) if slab.id in hosted or slab.id in meshed]
    if not (sections := list(diaphragm_sections(building, slabs, analysis))):
        return Verdict()
    spare = BeamSpare(building, bars, analysis)
    needs = in_plane_needs(sections, spare, settings)
    placed = {slab: steel for deck in decks for slab, steel in _placed(building, deck, hosted, needs, analysis)}
    return Verdict(governing([check for each in sections for check in _checks(each, placed, spare, settings)]))


def _placed(
    building: Building, deck: Deck, hosted: Mapping[str, list[Bar]], slabs: Collection[str], analysis: Analysis
) -> Iterator[tuple[str, InPlane]]:
    """Of a topping's mesh or a solid slab's steel, where there is least of it and in its weaker direction."""
    wanted = [panel for panel in deck.panels if panel.slab.id in slabs]
    demands = panel_demands(deck, analysis) if wanted and not deck.slab.ribbed else {}
    bars = [bar for panel in demands for bar in hosted.get(panel.slab.id, ())]
    lying = [deck_runs(deck, bars, direction) for direction in (0, 1)]
    for panel in wanted:
        slab, meshes = panel.slab, [mesh for mesh in building.meshes if mesh.host == panel.slab.id]
        if slab.ribbed:
            through = [joist for joist in building.joists if slab.id in joist.slabs]
            area = min((mesh.size.area for mesh in meshes), default=0.0)
            tension = topping_spare(list(topping_steel(deck, panel, through, meshes)))
            yield slab.id, InPlane(area / slab.solid_depth, tension)
        elif demand := demands.get(panel):
            ways = [(k, top) for k in (0, 1) for top in (False, True)]
            steel = {(k, top): steel_at(deck, panel, demand.stations[k], k, top, lying[k], meshes) for k, top in ways}
            area = min(float(steel[k, False].present.min()) for k in (0, 1))
            tension = min(Face(deck, panel, demand, *way, steel[way]).spare_tension() for way in ways)
            yield slab.id, InPlane(area / slab.thickness, tension)


def _checks(sections: Sections, placed: Mapping[str, InPlane], spare: BeamSpare, settings: Settings) -> Iterator[Check]:
    """A slab's own checks hold it to the least ratio."""
    floor, fy = sections.floor, min(settings.materials.fy, MOST_YIELD)
    steel = [placed.get(slab.id, NO_NEED) for slab in floor.slabs]
    ratios = np.maximum([each.ratio for each in steel], code.shrinkage_ratio(fy))
    inputs = {"Fp": (sections.force, KN), "fc": (sections.fc, MPA), "fy": (fy, MPA)}
    inputs |= {"phi": (SHEAR_BELOW_FLEXURAL_STRENGTH, NONE)}
    if sections.areas.any():
        yield _shear(sections, ratios, fy, inputs)
    if sections.structure.dissipation == "DES":
        thinnest = min(floor.slabs, key=lambda slab: slab.solid_depth)
        yield Check("diaphragm.thickness", thinnest.id, "C.21.11.6", code.LEAST_DIAPHRAGM, thinnest.solid_depth, MM)
    yield from _chords(sections, np.minimum([each.tension for each in steel], most_tensions(sections)), spare)
    yield from (_link(sections, link, ratios, fy, inputs) for link in links(sections, spare))


def _shear(sections: Sections, ratios: Array, fy: float, inputs: Inputs) -> Check:
    """With the steel of the weakest slab that a section cuts."""
    weakest = np.where(sections.areas > 0, ratios[:, None], ratios.max()).min(axis=0).tolist()
    strengths = [code.diaphragm_shear_stress(sections.fc, ratio, fy) for ratio in weakest]
    row = int((sections.stresses / strengths).argmax())
    area, shear = float(sections.areas[:, row].sum()), float(sections.shears[row])
    capacity, case = SHEAR_BELOW_FLEXURAL_STRENGTH * area * strengths[row], SEISMIC_CASES[sections.direction]
    inputs = {**inputs, "Acv": (area, MM2), "rho": (weakest[row], NONE)}
    return Check("diaphragm.shear", sections.floor.id, "C.21.11.9", shear, capacity, KN, inputs, case)


def _chords(sections: Sections, tensions: Array, spare: BeamSpare) -> Iterator[Check]:
    found = chords(sections, spare)
    if len(found.rows):
        moments, strength = sections.moments[found.rows], found.strength(tensions)
        row = int((moments / np.maximum(strength, 1.0)).argmax())
        cut = tensions[sections.lengths[:, found.rows[row]] > 0]
        inputs = {"Fp": (sections.force, KN), "B": (float(found.depths[row]), M), "phi": (TENSION_CONTROLLED, NONE)}
        inputs |= {"t": (float(cut.min()) if len(cut) else 0.0, KN_PER_M)}
        moment, capacity, case = float(moments[row]), float(strength[row]), SEISMIC_CASES[sections.direction]
        yield Check("diaphragm.chords", sections.floor.id, "C.21.11.8", moment, capacity, KN_M, inputs, case)


def _link(sections: Sections, link: Link, ratios: Array, fy: float, inputs: Inputs) -> Check:
    area, ratio = float(link.areas.sum()), link.share * float(ratios[link.areas > 0].min(initial=ratios.max()))
    capacity = link.beams + SHEAR_BELOW_FLEXURAL_STRENGTH * area * code.diaphragm_shear_stress(sections.fc, ratio, fy)
    inputs = {**inputs, "k": (sections.diaphragm.connection_factor, NONE), "Nb": (link.beams, KN)}
    inputs = {**inputs, "Acv": (area, MM2), "rho": (ratio, NONE)}
    name, case = (
        "diaphragm.into_wall" if link.upright.wall else "diaphragm.collector",
        SEISMIC_CASES[sections.direction],
    )
    return Check(name, sections.floor.id, "C.21.11.7", link.force, capacity, KN, inputs, case, link.upright.at)
