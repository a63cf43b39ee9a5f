"""The longitudinal steel at each station, and the strength that it gives. Arrays have a row for each face."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bimnsr.design.beams.shape import FACES
from bimnsr.design.beams.stations import Stations
from bimnsr.design.beams.verifying.cage import Cage
from bimnsr.mechanics import beam_section
from bimnsr.mechanics.beam_section import Rectangles
from bimnsr.model.geometry import Array, Mask
from bimnsr.nsr10 import strength_factors
from bimnsr.nsr10.flexure import LEAST_TENSILE_STRAIN

ASSUMED_YIELD = 420.0  # where there is no steel, so that limits stay finite
ASSUMED_DEPTH = 0.8  # of h, likewise


@dataclass(frozen=True, slots=True, eq=False)
class Layer:
    """Bars lumped at their centroid, `d` from the opposite face."""

    area: Array
    d: Array
    fy: Array


@dataclass(frozen=True, slots=True, eq=False)
class Flexure:
    """The opposite face's steel counts, with the stress `fs2`, only where the section is `doubly` reinforced.

    `alone` is the φMn without it, and zero where the section would then be too brittle.
    """

    steel: Layer
    mn: Array
    phi: Array
    strain: Array
    a: Array
    fs: Array
    fs2: Array
    doubly: Mask
    alone: Array

    @property
    def strength(self) -> Array:
        return self.phi * self.mn


def flexure_factor(strain: Array, fy: Array) -> Array:
    return strength_factors.flexure_and_axial(strain, float(fy.max(initial=0.0)) or ASSUMED_YIELD)


class Steel:
    def __init__(self, cage: Cage, stations: Stations) -> None:
        self.cage, self.stations = cage, stations
        x, size = stations.x, stations.sections
        y0, z0, y1 = (stations.by_web(side) for side in (lambda w: w.y0, lambda w: w.z0, lambda w: w.y1))
        y, height = cage.y[:, None], cage.z[:, None] - z0
        tips = [(t.x, t.length, t.ld, t.held, t.idle, t.least) for pair in cage.tips for t in pair]
        at, length, ld, held, idle, least = np.reshape(tips, (-1, 2, 6, 1)).transpose(2, 1, 0, 3)
        run = (x - at) * np.array([1.0, -1.0])[:, None, None]
        inside = (y > y0) & (y < y1) & (height > 0) & (height < size.h)

        self.passing: Mask = inside & (cage.start[:, None] <= x) & (x <= cage.end[:, None])
        """By rod and station, with both bars of a lap."""
        self.present: Mask = inside & (run[0] >= 0) & (run[1] > 0)
        """By rod and station, with one bar for each lap."""
        share = np.minimum(held + run / np.where(np.round(run) >= least, length, ld), 1.0)
        self.developed: Array = share.min(axis=0) * self.present
        self.useful: Array = self.developed * (run >= idle).all(axis=0)
        self.height: Array = height
        self.depth: Array = np.array([size.h - height, height]) - cage.wander[:, None]
        self.of_face: Mask = np.array(
            [(cage.face == face)[:, None] & (self.depth[face] > size.h / 2) for face in FACES]
        )
        self.of_face &= self.present

    def lumped(self, share: Array | Mask) -> Layer:
        """`share` is the part of each rod that counts at each station."""
        areas = self.of_face * (share * self.cage.area[:, None])
        forces = areas * self.cage.fy[:, None]
        area, force = areas.sum(axis=1), forces.sum(axis=1)
        some = area > 0
        d = (forces * self.depth).sum(axis=1) / np.where(some, force, 1.0)
        fy = np.where(some, force / np.where(some, area, 1.0), ASSUMED_YIELD)
        return Layer(area, np.where(some, d, ASSUMED_DEPTH * self.stations.sections.h), fy)

    @cached_property
    def placed(self) -> Layer:
        return self.lumped(self.present)

    @cached_property
    def extreme_depth(self) -> Array:
        return np.maximum(np.where(self.of_face, self.depth, 0.0).max(axis=1, initial=0.0), self.placed.d)

    @cached_property
    def shear_depth(self) -> Array:
        """The lesser d of the faces that have bars."""
        layer = self.placed
        return np.where(
            (layer.area > 0).all(axis=0), layer.d.min(axis=0), np.choose(layer.area.argmax(axis=0), layer.d)
        )

    @cached_property
    def smallest_bar(self) -> Array:
        """The diameter of the smallest flexural bar at each station, and 0 where there is none."""
        least = np.where(self.of_face.any(axis=0), self.cage.db[:, None], np.inf).min(axis=0, initial=np.inf)
        return np.where(np.isfinite(least), least, 0.0)

    @cached_property
    def resistance(self) -> Flexure:
        """Of the steel that is developed and is clear of its cut-offs."""
        return self._flexure(self.lumped(self.useful))

    @cached_property
    def nominal(self) -> Flexure:
        """Of all the steel that is there."""
        return self._flexure(self.placed)

    @cached_property
    def _both_faces(self) -> Rectangles:
        return self.stations.sections[np.tile(np.arange(len(self.stations.x)), (2, 1))]

    def _flexure(self, steel: Layer) -> Flexure:
        sections = self._both_faces
        single = beam_section.singly_reinforced(sections, steel.area, steel.d, steel.fy)
        mn, c, fs, fs2 = single.moment, single.c, single.stress, np.zeros_like(single.c)
        strain = beam_section.tensile_strain(c, self.extreme_depth)
        alone = flexure_factor(strain, steel.fy) * mn * (strain >= LEAST_TENSILE_STRAIN)
        doubly = (strain < strength_factors.TENSION_CONTROLLED_STRAIN) & (steel.area[::-1] > 0)
        if doubly.any():
            both = self._with_both_layers(steel, doubly, np.zeros(doubly.sum()))
            mn[doubly], c[doubly], fs[doubly], fs2[doubly] = both.moment, both.c, both.stress[0], -both.stress[1]
            strain = beam_section.tensile_strain(c, self.extreme_depth)
        strain = np.minimum(strain, 1.0)
        return Flexure(steel, mn, flexure_factor(strain, steel.fy), strain, sections.beta1 * c, fs, fs2, doubly, alone)

    def _with_both_layers(self, steel: Layer, where: Mask, axial: Array) -> beam_section.Bending:
        sections = self._both_faces[where]
        areas, fy = (np.array([values[where], values[::-1][where]]) for values in (steel.area, steel.fy))
        depths = np.array([steel.d[where], sections.h - steel.d[::-1][where]])
        return beam_section.layered(sections, areas, depths, fy, axial)

    def strength_under(self, compression: Array) -> Array:
        """φMn, lowered where an axial force would take the section out of tension control, and never raised by it."""
        flexure, sections = self.resistance, self._both_faces
        strength = flexure.strength.copy()
        for phi in (strength_factors.COMPRESSION_TIED, strength_factors.TENSION_CONTROLLED):
            axial = np.broadcast_to(compression / phi, strength.shape)
            c = flexure.a / sections.beta1 + axial / sections.force_per_depth
            brittle = beam_section.tensile_strain(c, self.extreme_depth) < strength_factors.TENSION_CONTROLLED_STRAIN
            if (where := brittle & (axial > 1.0)).any():
                bending = self._with_both_layers(flexure.steel, where, axial[where])
                strain = beam_section.tensile_strain(bending.c, self.extreme_depth[where])
                reduced = flexure_factor(strain, flexure.steel.fy) * np.maximum(bending.moment, 0.0)
                strength[where] = np.minimum(strength[where], reduced)
        return strength

    def full_strength(self, at: list[int], stress: float = 1.0, slab: Array | None = None) -> Array:
        """Mn at some stations with every bar that is there, side bars too, at `stress` times its yield.

        `slab` holds the area of the slab's bars at each of them, and their depth under the top face.
        """
        sections = self.stations.sections[np.tile(at, 2)]
        present = self.present[:, at]
        rows = np.argsort(~present, axis=0, kind="stable")[: present.sum(axis=0).max(initial=0)]
        areas = self.cage.area[rows] * np.take_along_axis(present, rows, axis=0)
        height, fy = np.take_along_axis(self.height[:, at], rows, axis=0), stress * self.cage.fy[rows]
        h = sections.h[: len(at)]
        areas, depths, fy = np.tile(areas, 2), np.hstack([h - height, height]), np.tile(fy, 2)
        if slab is not None:
            areas = np.vstack([areas, np.concatenate([np.zeros(len(at)), slab[0]])])
            depths = np.vstack([depths, np.tile(h - slab[1], 2)])
            fy = np.vstack([fy, np.full(2 * len(at), ASSUMED_YIELD)])
        return np.maximum(beam_section.layered(sections, areas, depths, fy).moment, 0.0).reshape(2, -1)
