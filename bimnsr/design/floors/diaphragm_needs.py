"""What resists a diaphragm's moment and takes its force to each column and wall, and the slab steel that this needs."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely

from bimnsr.analysis.floors.lines import seen
from bimnsr.design.floors.diaphragm_demands import LINE_WIDTH, Sections
from bimnsr.design.floors.diaphragm_floors import IN_LINE, Upright
from bimnsr.design.floors.verifying.beam_spare import BeamSpare
from bimnsr.model.geometry import Array, Indices
from bimnsr.model.members import Member
from bimnsr.nsr10 import slabs as code
from bimnsr.nsr10.development import LEAST_TENSION_LENGTH
from bimnsr.nsr10.strength_factors import SHEAR_BELOW_FLEXURAL_STRENGTH
from bimnsr.settings import Settings

MOST_YIELD = 420.0
ALONG = 0.5  # cosine with the earthquake, above which a beam or a wall runs with it
COMPRESSED = 0.1  # of a floor's depth in plan
MOST_TENSION = 0.65 * 0.85 * COMPRESSED  # of f'c·h: what that part balances
MOST_RATIO = 0.012  # that is given to a slab for the sake of a column or a wall
BESIDE = 10.0
END_COVER = 25.0
RATIO_STEP, TENSION_STEP = 2e-4, 8.0  # needs are rounded up, so that floors which differ little are designed alike


@dataclass(frozen=True, slots=True)
class InPlane:
    """A panel's steel `ratio` for shear, and the `tension` per width that its steel must have to spare."""

    ratio: float = 0.0
    tension: float = 0.0


NO_NEED = InPlane()


@dataclass(frozen=True, slots=True, eq=False)
class Chords:
    """At the `rows` of the cuts that are deep enough to bend, and with either edge in compression.

    `beams`, shape (2, rows), is the moment of their spare tension. `levers`, shape (2, slabs, rows), is that of a unit
    tension per width in each slab.
    """

    rows: Indices
    depths: Array
    beams: Array
    levers: Array

    def strength(self, tensions: Array) -> Array:
        return np.asarray((self.beams + tensions @ self.levers).min(axis=0))


@dataclass(frozen=True, slots=True, eq=False)
class Link:
    """The way of a `force` into an upright: through beams, which take `beams`, and along its sides.

    `areas` are those of each slab on its sides, where a `share` of the slab's steel is developed.
    """

    upright: Upright
    force: float
    beams: float
    areas: Array
    share: float


def chords(sections: Sections, spare: BeamSpare) -> Chords:
    """All that a cut crosses pulls with what its own bending leaves, about the compressed edge (C.21.11.8)."""
    floor, cuts = sections.floor, sections.cuts
    ends = np.array([(beam.start[:2], beam.end[:2]) for beam in floor.beams]).reshape(-1, 2, 2)
    ends = seen(ends @ floor.turn, sections.direction)
    run = ends[:, 1] - ends[:, 0]
    slope = np.abs(run[:, 1]) / np.linalg.norm(run, axis=1)
    share = (cuts[:, None] - ends[:, 0, 1]) / np.where(slope > ALONG, run[:, 1], np.nan)
    met, along = (share >= 0) & (share < 1), ends[:, 0, 0] + np.nan_to_num(share) * run[:, 0]
    pulls = [
        spare.tension(beam) if crossed else 0.0 for beam, crossed in zip(floor.beams, met.sum(axis=0), strict=True)
    ]
    first, last = sections.extent.T
    inset = COMPRESSED / 2 * np.maximum(last - first, 0.0)
    low = np.minimum(np.where(met, along, np.inf).min(axis=1, initial=np.inf), first + inset)
    high = np.maximum(np.where(met, along, -np.inf).max(axis=1, initial=-np.inf), last - inset)
    rows = np.flatnonzero(high - low > LINE_WIDTH)
    low, high, middles = low[rows], high[rows], sections.middles[:, rows]
    arms = np.stack([along[rows] - low[:, None], high[:, None] - along[rows]])
    levers = sections.lengths[:, rows] * np.maximum([middles - low, high - middles], 0.0)
    return Chords(rows, high - low, ((met * slope * pulls)[rows] * arms).sum(axis=2), levers)


def most_tensions(sections: Sections) -> Array:
    return MOST_TENSION * sections.fc * sections.depths


def links(sections: Sections, spare: BeamSpare) -> list[Link]:
    """Of the columns, and of the walls that run with the earthquake (C.21.11.7).

    A wall that the floor does not touch, as at the back of a shaft, gets its force through the nearest that it does.
    """
    found = list(_links(sections, spare))
    loose = [link for link in found if link.upright.wall and not link.beams and not link.areas.any()]
    touched = [link for link in found if link not in loose]
    for apart in loose if touched else ():
        row = int(np.argmin([link.upright.plan.distance(apart.upright.plan) for link in touched]))
        touched[row] = replace(touched[row], force=touched[row].force + apart.force)
    return touched or found


def _links(sections: Sections, spare: BeamSpare) -> Iterator[Link]:
    floor, way = sections.floor, sections.floor.turn[:, sections.direction]
    slabs = shapely.STRtree([slab.outline.polygon for slab in floor.slabs])
    beams = [beam for beam in floor.beams if abs(beam.axes.basis[0, :2] @ way) > ALONG]
    ends = shapely.STRtree([shapely.MultiPoint([beam.start[:2], beam.end[:2]]) for beam in beams])
    forces = np.abs(sections.reactions) * sections.diaphragm.connection_factor
    for upright, force in zip(floor.uprights, forces.tolist(), strict=True):
        wall = upright.wall
        along = wall.axes.basis[1, :2] if wall else way
        if (cos := abs(float(along @ way))) <= ALONG:
            continue
        axis = wall.line if wall else shapely.Point(upright.at[:2])
        meeting = [beams[index] for index in np.sort(ends.query(axis, "dwithin", IN_LINE if wall else 1.0))]
        sides = _sides(upright, along, slabs)
        embedded = np.inf if sides.any(axis=1).all() else np.ptp(_corners(upright, along)[:, 1]) - END_COVER
        if not all(slab.ribbed for slab, length in zip(floor.slabs, sides.sum(axis=0), strict=True) if length):
            embedded = min(embedded, code.EDGE_EMBEDMENT)
        share, areas = min(embedded / LEAST_TENSION_LENGTH, 1.0), sides.sum(axis=0) * sections.depths
        if upright.head:  # the weaker of its solid sides and the topping round its head, with the mesh of the topping
            whole = np.array([slab.thickness for slab in floor.slabs])
            beyond = _sides(replace(upright, plan=upright.head), along, slabs).sum(axis=0) * sections.depths
            areas = min(sides.sum(axis=0) * whole, beyond if beyond.any() else areas, key=np.sum)
            share *= float((sections.depths / whole).min())
        if meeting or areas.any() or wall:
            yield Link(upright, force / cos, _collected(meeting, along, spare), areas, share)


def in_plane_needs(found: Iterable[Sections], spare: BeamSpare, settings: Settings) -> dict[str, InPlane]:
    """Of each slab for which the least steel is not enough."""
    fy, needs = min(settings.materials.fy, MOST_YIELD), dict[str, InPlane]()
    for sections in found:
        ratios, tensions = _ratios(sections, spare, fy), _tensions(sections, spare)
        ratios = np.ceil(ratios / RATIO_STEP) * RATIO_STEP * (ratios > code.shrinkage_ratio(fy))
        tensions = np.ceil(tensions / TENSION_STEP) * TENSION_STEP
        for slab, ratio, tension in zip(sections.floor.slabs, ratios.tolist(), tensions.tolist(), strict=True):
            if ratio or tension:
                known = needs.get(slab.id, NO_NEED)
                needs[slab.id] = InPlane(max(known.ratio, ratio), max(known.tension, tension))
    return needs


def _ratios(sections: Sections, spare: BeamSpare, fy: float) -> Array:
    def ratio(stress: float) -> float:
        return code.diaphragm_steel_ratio(sections.fc, stress / SHEAR_BELOW_FLEXURAL_STRENGTH, fy)

    ratios = np.array([ratio(stress) for stress in ((sections.areas > 0) * sections.stresses).max(axis=1).tolist()])
    for link in (link for link in links(sections, spare) if link.areas.any()):
        needed = min(ratio((link.force - link.beams) / float(link.areas.sum())) / link.share, MOST_RATIO)
        ratios = np.maximum(ratios, needed * (link.areas > 0))
    return ratios


def _tensions(sections: Sections, spare: BeamSpare) -> Array:
    """Each cut shares what its beams lack evenly among its slabs."""
    found = chords(sections, spare)
    lacking = np.maximum(sections.moments[found.rows] - found.beams, 0.0)
    tensions = (lacking / np.maximum(found.levers.sum(axis=1), 1.0)).max(axis=0) * (sections.lengths[:, found.rows] > 0)
    return np.minimum(tensions.max(axis=1, initial=0.0), most_tensions(sections))


def _corners(upright: Upright, along: Array) -> Array:
    return shapely.get_coordinates(upright.plan) @ np.array([along, along[::-1] * (-1, 1)]).T


def _sides(upright: Upright, along: Array, slabs: shapely.STRtree) -> Array:
    """The length of each slab beside each of its two sides, shape (2, slabs)."""
    corners, lengths = _corners(upright, along), np.zeros((2, len(slabs)))
    (start, low), (end, high) = corners.min(axis=0), corners.max(axis=0)
    for side, across in enumerate((low - BESIDE, high + BESIDE)):
        line = shapely.LineString(np.array([(start, across), (end, across)]) @ [along, along[::-1] * (-1, 1)])
        met = slabs.query(line, "intersects")
        lengths[side, met] = shapely.length(shapely.intersection(slabs.geometries[met], line))
    return lengths * (lengths > BESIDE)


def _collected(beams: list[Member], along: Array, spare: BeamSpare) -> float:
    """With a beam on each side one of them pushes, whichever way the floor moves. One alone must also pull."""
    shares = [float(beam.axes.basis[0, :2] @ along) for beam in beams]
    pushes = [code.COLLECTOR_STRESS * beam.concrete.fc * beam.section.b * beam.section.h for beam in beams]
    centres = [float(np.add(beam.start, beam.end)[:2] @ along) / 2 for beam in beams]
    if beams and max(centres) - min(centres) > max(beam.length for beam in beams) / 2:
        return min(abs(share) * push for share, push in zip(shares, pushes, strict=True))
    return sum(abs(s) * min(push, spare.tension(beam)) for s, push, beam in zip(shares, pushes, beams, strict=True))
