"""A leg out of its plane: its span between what holds it, its own loads, its bending and its slenderness."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bimnsr.design.walls.floors import Landing
from bimnsr.design.walls.limbs import Limb
from bimnsr.design.walls.loading import Loading
from bimnsr.design.walls.steel import Verticals, strip_strength
from bimnsr.model.checks import Check
from bimnsr.model.forces import MY, VZ, Effects, P
from bimnsr.model.geometry import Array
from bimnsr.model.piers import JOINED, Leg
from bimnsr.model.units import KN, KN_M, MM, MM2, MPA, NONE
from bimnsr.nsr10 import footings, shear, slenderness, strength_factors, walls

Span = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Across:
    """The leg that lies over a `span` of a limb."""

    limb: Limb
    leg: Leg
    span: Span
    loading: Loading

    @cached_property
    def unbraced(self) -> tuple[float, float]:
        """The length of the simple span that bends as it does, and the k of C.14.5.2 for that length."""
        limb, cores = self.limb, self.loading.cores
        clear = cores.clear_height(limb)
        if self.loading.floors_are_stated(limb.wall):
            return clear, walls.RESTRAINED_LENGTH
        unheld = cores.between_floors(limb)
        upright, k = cores.stance[unheld[-1]].soffit - unheld[0].wall.bottom, walls.RESTRAINED_LENGTH
        if not cores.is_held(unheld[-1]):
            upright, k = walls.UNBRACED_LENGTH * upright, 1.0
        sideways = max(clear, *(cores.stance[each].sideways for each in unheld))
        return (upright, k) if upright <= sideways else (sideways, 1.0)

    @cached_property
    def forces(self) -> Effects:
        """The analysis loads the floors only, so what acts on the face between them is added."""
        forces, (lu, _), leg = self.loading.on(self.leg.id), self.unbraced, self.leg
        beside = (o for o in leg.wall.openings if min(abs(o.end - leg.near), abs(o.start - leg.far)) <= JOINED)
        load = self.loading.face_pressure(self.limb) * (leg.length + sum(o.end - o.start for o in beside) / 2)
        spread = forces.spread.copy()
        spread[..., MY] += load[:, None] * lu**2 / 8
        spread[..., VZ] += load[:, None] * lu / 2
        return Effects(forces.centre, spread)

    @cached_property
    def beam_seats(self) -> list[Span]:
        """The stretches that take the moments of beams which end on its face, away from its junctions."""
        limb, seats = self.limb, list[Span]()
        for beam in self.loading.cores.stance[limb].beams:
            ends = limb.line.local([beam.start, beam.end])
            s, t = ends[np.abs(ends[:, 1]).argmin()].tolist()
            if beam.kind == "beam" and np.abs(ends[:, 1]).max() > limb.thickness >= abs(t):
                seats += filter(None, [self._loaded_stretch(s, beam.section.b)])
        return sorted(set(seats))

    def bending(self, steel: Verticals) -> Check:
        forces, (width, layers) = self.forces, self._section(steel, self.beam_seats or [self.span])
        axial, moment = np.stack([forces.low[..., P], forces.high[..., P]]), np.maximum(forces.magnitude[..., MY], 1.0)
        strength = self._strength(width, layers, axial * width / self._length)
        side, row, station = np.unravel_index((moment / np.maximum(strength, 1e-3)).argmax(), axial.shape)
        inputs = {"Pu": (float(axial[side, row, station]), KN), "b": (width, MM), "h": (self.limb.thickness, MM)}
        inputs |= {"As": (float(layers[:, 1].sum()), MM2), "lu": (self.unbraced[0], MM)}
        figures, name = (float(moment[row, station]), float(strength[side, row, station])), self.loading.names[row]
        return Check("wall.out_of_plane", self.leg.wall.id, "C.14.2.1", *figures, KN_M, inputs, name, grow="b")

    def slenderness(self, steel: Verticals) -> Check:
        """Of the whole leg, or of the stretch under a concentrated load (C.14.2.4) if that is worse."""
        axial, first = self.forces.high[..., P], self.forces.magnitude[..., MY].max(axis=1)
        width, layers = self._section(steel, self.beam_seats or [self.span])
        strength = self._strength(width, layers, axial * width / self._length).min(axis=1)
        whole = _Strut(self, self._section(steel, [self.span])[0], np.maximum(axial.max(axis=1), 1.0), first, strength)
        return max((each.check() for each in (whole, *self._under_loads(whole, steel))), key=lambda check: check.ratio)

    def shear(self, steel: Verticals, length: float) -> Check:
        """By the rules for slabs (C.11.9.1), which have no term for axial force.

        A leg in tension is cracked across, and the check of sliding verifies the friction that then carries this shear.
        """
        t = self.limb.line.local(steel.within(self.limb, *self.span).places)[:, 1]
        d = self.limb.thickness / 2 + (float(np.median(np.abs(t))) if len(t) else 0.0)
        vu = self.forces.magnitude[..., VZ].max(axis=1)
        inputs = {"fc": (self.limb.fc, MPA), "lw": (length, MM), "d": (d, MM)}
        figures = float(vu.max()), strength_factors.SHEAR * shear.concrete_shear(self.limb.fc, length, d)
        name = self.loading.names[int(vu.argmax())]
        return Check("wall.shear_across", self.leg.wall.id, "C.11.9.1", *figures, KN, inputs, name, grow="b")

    @cached_property
    def sustained(self) -> Array:
        """βdns."""
        dead = self.loading.part(self.leg.id, ("D",), only=True).high[..., P].max(axis=1)
        return np.asarray(dead / np.maximum(self.forces.high[..., P].max(axis=1), 1.0))

    @property
    def _length(self) -> float:
        return self.span[1] - self.span[0]

    def _loaded_stretch(self, s: float, width: float) -> Span | None:
        """C.14.2.4. Nothing for a load on another leg, or so near a junction that the wall across shares it."""
        (near, far), reach = self.span, (width + walls.LOADED_THICKNESSES * self.limb.thickness) / 2
        if not near - JOINED <= s <= far + JOINED:
            return None
        shared = any(node.kind != "free" and abs(node.at - s) < reach for node in self.limb.nodes)
        return None if shared else (max(s - reach, near), min(s + reach, far))

    def _under_loads(self, whole: "_Strut", steel: Verticals) -> Iterator["_Strut"]:
        """Each stretch has the loads that come down within it, and its share of all the rest."""
        landings = self.loading.cores.stance[self.limb].landings
        for stretch in filter(None, (self._loaded_stretch(landing.at, landing.width) for landing in landings)):
            width, layers = self._section(steel, [stretch])
            inside = (each for each in landings if stretch[0] - JOINED <= each.at <= stretch[1] + JOINED)
            load, share = sum(map(self.loading.reaction, inside)), width / whole.length
            pu = load + np.maximum(whole.pu - load, 1.0) * share
            first = whole.first * (width / self._section(steel, self.beam_seats or [self.span])[0])
            yield replace(whole, length=width, pu=pu, first=first, strength=self._strength(width, layers, pu))

    def _section(self, steel: Verticals, stretches: list[Span]) -> tuple[float, Array]:
        """The solid width of some stretches, and rows of the t, the area and the stress of their bars."""
        limb, margin = self.limb, self.limb.thickness / 2 * (stretches == [self.span])
        s = limb.line.local(steel.places)
        inside = np.any([(s[:, 0] >= near - margin) & (s[:, 0] <= far + margin) for near, far in stretches], axis=0)
        layers = np.column_stack([s[:, 1], steel.area, steel.stress])[inside & limb.holds(steel.places)]
        width, reached = 0.0, -np.inf
        for near, far in stretches:
            width += limb.solid_length(max(near, reached), far)
            reached = max(reached, far)
        return max(width, 1.0), layers

    def _strength(self, width: float, layers: Array, axial: Array) -> Array:
        return strip_strength(
            width, self.limb.thickness, self.limb.fc, self.loading.settings.materials.fy, layers, axial
        )


@dataclass(frozen=True)
class _Strut:
    """A `length` of a leg under the greatest axial force and `first`-order moment of each combination."""

    of: Across
    length: float
    pu: Array
    first: Array
    strength: Array

    def check(self) -> Check:
        """By whichever of C.14.4 and C.14.5 admits it."""
        limb, (lu, k), pu = self.of.limb, self.of.unbraced, self.pu
        h, fc = limb.thickness, limb.fc
        bearing = walls.empirical_strength(fc, self.length * h, k * lu, h)
        admitted = (self.first <= pu * h / 6) & (h >= walls.least_bearing_thickness(lu, limb.length)) & (bearing > 0)
        by_formula = np.where(admitted, pu / max(bearing, 1.0), np.inf)
        least, critical = np.maximum(self.first, slenderness.minimum_moment(pu, h)), self._critical_load(lu)
        stocky = lu / (0.3 * h) <= slenderness.braced_limit(1.0)
        delta = np.ones_like(pu) if stocky else slenderness.braced_magnifier(1.0, pu, critical)
        by_moment = delta * least / np.maximum(self.strength, 1e-3)
        by_limit = (delta - 1) / (slenderness.GREATEST_MAGNIFIER - 1)
        row = int(np.minimum(by_formula, np.maximum(by_moment, by_limit)).argmax())
        member, name = self.of.leg.wall.id, self.of.loading.names[row]
        if by_formula[row] <= max(by_moment[row], by_limit[row]):
            inputs = {"fc": (fc, MPA), "Ag": (self.length * h, MM2), "k": (k, NONE), "lc": (lu, MM), "h": (h, MM)}
            return Check("wall.bearing", member, "C.14.5.2", float(pu[row]), bearing, KN, inputs, name, grow="b")
        inputs = {"Pu": (float(pu[row]), KN), "Pc": (float(critical[row]), KN), "lu": (lu, MM), "b": (self.length, MM)}
        if by_limit[row] > 1:
            figures = float(delta[row]), slenderness.GREATEST_MAGNIFIER
            return Check("wall.slenderness", member, "C.10.10.2.1", *figures, NONE, inputs, name, grow="b")
        inputs |= {"delta": (float(delta[row]), NONE), "M2": (float(least[row]), KN_M)}
        figures = float(delta[row] * least[row]), float(self.strength[row])
        return Check("wall.magnified", member, "C.10.10.6", *figures, KN_M, inputs, name, grow="b")

    def _critical_load(self, lu: float) -> Array:
        concrete, inertia = self.of.leg.wall.concrete, self.length * self.of.limb.thickness**3 / 12
        stiffness = slenderness.stiffness(concrete.ec if concrete else 0.0, inertia, self.of.sustained)
        return slenderness.critical_load(stiffness, lu)


def crushing(limb: Limb, landing: Landing, loading: Loading) -> Check:
    """Under a beam or a column that bears on the wall, with no gain from the concrete beside it."""
    load, area = loading.reaction(landing), min(landing.width, limb.length) * limb.thickness
    strength = strength_factors.BEARING * footings.bearing_strength(limb.fc, area, area)
    inputs, name = {"fc": (limb.fc, MPA), "A1": (area, MM2)}, loading.names[int(load.argmax())]
    member = limb.host(landing.at)
    return Check("wall.crushing", member, "C.10.14.1", float(load.max()), strength, KN, inputs, name, landing.node, "b")
