"""Axial force and bending: of a pier's whole section, of a web with its effective flanges, and out of plane."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bimnsr.design.walls.cores import Core
from bimnsr.design.walls.limbs import Limb
from bimnsr.design.walls.loading import Loading
from bimnsr.design.walls.steel import Verticals, phi_for, section_of, strip_strength
from bimnsr.design.walls.webs import Web
from bimnsr.mechanics.interaction import ReinforcedSection
from bimnsr.mechanics.interaction_search import Governing, planar_ratios, worst_load
from bimnsr.model.checks import Check
from bimnsr.model.forces import MY, Effects, P
from bimnsr.model.geometry import Array, as_point
from bimnsr.model.piers import Leg
from bimnsr.model.units import KN, KN_M, MM, MM2, MPA, NONE
from bimnsr.nsr10 import columns, slenderness, walls

WORTH_SEARCHING = 0.6  # a ratio that is surely less is left as first read


@dataclass(frozen=True, eq=False)
class Bending:
    """A pier with its vertical steel."""

    core: Core
    steel: Verticals
    loading: Loading
    loads: tuple[Array, np.ndarray]
    exact_above: float = WORTH_SEARCHING

    @property
    def fy(self) -> float:
        return self.loading.settings.materials.fy

    @cached_property
    def counted(self) -> Verticals:
        return self.steel.for_bending(ductile=self.loading.is_ductile(self.core.longest.wall))

    @cached_property
    def section(self) -> ReinforcedSection:
        return section_of(self.core.ring, self.core.local(self.counted.places), self.counted, self.core.fc)

    @cached_property
    def governing(self) -> Governing:
        return worst_load(self.section, phi_for(self.fy), self.loads[0], self.exact_above)

    def flexure(self) -> Check:
        worst, section = self.governing, self.section
        pu, mz, my = self.loads[0][worst.row].tolist()
        inputs = {"Pu": (pu, KN), "Muz": (mz, KN_M), "Muy": (my, KN_M), "Ast": (section.steel_area, MM2)}
        moment = max(float(np.hypot(mz, my)), 1.0)
        strength = moment / max(worst.ratio, 1e-9)
        inputs |= {"c": (worst.depth, MM), "phi": (worst.phi, NONE), "Mn": (strength / worst.phi, KN_M)}
        inputs["Pn"] = (pu * strength / moment / worst.phi, KN)
        member, name, place = self._about(worst.row)
        return Check("wall.bending", member, "C.14.4", moment, strength, KN_M, inputs, name, place, "b")

    def compression(self) -> Check:
        section, row = self.section, int(self.loads[0][:, 0].argmax())
        inputs = {"fc": (section.fc, MPA), "Ag": (section.gross_area, MM2), "Ast": (section.steel_area, MM2)}
        inputs |= {"fy": (section.tensile_strength / section.steel_area, MPA), "Po": (section.squash_load, KN)}
        member, name, place = self._about(row)
        pu, strength = float(self.loads[0][row, 0]), columns.max_axial_strength(section.squash_load)
        return Check("wall.compression", member, "C.10.3.6", pu, strength, KN, inputs, name, place, "b")

    def of_web(self, web: Web) -> list[Check]:
        """Towards the end of the limb and towards its start, where its flanges are wider than they may count."""
        forces, section = web.forces(self.loading.on_pier(self.core)), web.section(self.counted)
        axial = np.stack([forces.low[..., 0], forces.high[..., 0]])
        width, checks = max(flange.effective[1] - flange.effective[0] for flange in web.flanges), []
        for moments in (forces.high[..., 1], forces.low[..., 1]):
            ratios = (
                planar_ratios(section, phi_for(self.fy), axial, moments)
                if section.bars
                else np.ones_like(axial) * np.inf
            )
            end, row, station = np.unravel_index(ratios.argmax(), ratios.shape)
            inputs = {"Pu": (float(axial[end, row, station]), KN), "hw": (web.height, MM), "bf": (width, MM)}
            moment, name = max(abs(float(moments[row, station])), 1.0), self.loading.names[row]
            figures = moment, moment / max(float(ratios.max()), 1e-9)
            checks.append(Check("wall.flange", web.limb.wall.id, "C.21.9.5.2", *figures, KN_M, inputs, name, grow="b"))
        return checks

    def _about(self, row: int) -> tuple[str, str, tuple[float, float, float]]:
        return self.core.longest.wall.id, self.loading.names[self.loads[1][row]], as_point(self.core.pier.axes.origin)


def beam_seats(limb: Limb, span: tuple[float, float], loading: Loading) -> list[tuple[float, float]]:
    """The stretches that take the moments of beams which end on the face of a leg, away from its junctions."""
    seats = []
    for beam in loading.cores.stance[limb].beams:
        ends = limb.line.local([beam.start, beam.end])
        s, t = ends[np.abs(ends[:, 1]).argmin()].tolist()
        reach = (beam.section.b + walls.LOADED_THICKNESSES * limb.thickness) / 2
        braced = any(node.kind != "free" and abs(node.at - s) < reach for node in limb.nodes)
        across = np.abs(ends[:, 1]).max() > limb.thickness >= abs(t)
        if across and beam.kind == "beam" and span[0] <= s <= span[1] and not braced:
            seats.append((max(s - reach, span[0]), min(s + reach, span[1])))
    return sorted(set(seats))


def out_of_plane(limb: Limb, leg: Leg, span: tuple[float, float], steel: Verticals, loading: Loading) -> list[Check]:
    """Bending of a leg about its own plane, and its slenderness by whichever of C.14.4 and C.14.5 admits it."""
    forces, h = loading.with_own_inertia(limb, leg), limb.thickness
    seats = beam_seats(limb, span, loading)
    start, end = span[0] - h / 2, span[1] + h / 2
    own = [steel.within(limb, *seat) for seat in seats or [(start, end)]]
    length = span[1] - span[0]
    solid = length - sum(max(min(hole.end, end) - max(hole.start, start), 0.0) for hole in limb.holes)
    width = min(sum(far - near for near, far in seats), solid) if seats else solid
    layers = np.vstack([np.column_stack([limb.line.local(p.places)[:, 1], p.area, p.stress]) for p in own])
    axial, moment = np.stack([forces.low[..., P], forces.high[..., P]]), forces.magnitude[..., MY]
    fy = loading.settings.materials.fy
    strength = strip_strength(max(width, 1.0), h, limb.fc, fy, layers, axial * width / length)
    side, row, station = np.unravel_index((np.maximum(moment, 1.0) / np.maximum(strength, 1e-3)).argmax(), axial.shape)
    inputs = {"Pu": (float(axial[side, row, station]), KN), "b": (width, MM), "h": (h, MM)}
    inputs["As"] = (float(layers[:, 1].sum()), MM2)
    figures = max(float(moment[row, station]), 1.0), float(strength[side, row, station])
    bending = Check("wall.out_of_plane", leg.wall.id, "C.14.2.1", *figures, KN_M, inputs, loading.names[row], grow="b")
    return [bending, _Strut(limb, leg, solid, forces, loading).check(strength[1].min(axis=1))]


@dataclass(frozen=True)
class _Strut:
    """A leg between its floors, under the greatest axial force and moment of each combination."""

    limb: Limb
    leg: Leg
    length: float
    forces: Effects
    loading: Loading

    def check(self, strength: Array) -> Check:
        h, lu, fc = self.limb.thickness, self.loading.cores.clear_height(self.limb), self.limb.fc
        pu, first = np.maximum(self.forces.high[..., P].max(axis=1), 1.0), self.forces.magnitude[..., MY].max(axis=1)
        bearing = walls.empirical_strength(fc, self.length * h, lu, h)
        admitted = (first <= pu * h / 6) & (h >= walls.least_bearing_thickness(lu, self.limb.length)) & (bearing > 0)
        by_formula = np.where(admitted, pu / max(bearing, 1.0), np.inf)
        least = np.maximum(first, slenderness.minimum_moment(pu, h))
        critical = self._critical_load(pu, lu)
        stocky = lu / (0.3 * h) <= slenderness.braced_limit(1.0)
        delta = np.ones_like(pu) if stocky else slenderness.braced_magnifier(1.0, pu, critical)
        by_moment, by_limit = (
            delta * least / np.maximum(strength, 1e-3),
            (delta - 1) / (slenderness.GREATEST_MAGNIFIER - 1),
        )
        row = int(np.minimum(by_formula, np.maximum(by_moment, by_limit)).argmax())
        member, name = self.leg.wall.id, self.loading.names[row]
        if by_formula[row] <= max(by_moment[row], by_limit[row]):
            inputs = {"fc": (fc, MPA), "Ag": (self.length * h, MM2), "lc": (lu, MM), "h": (h, MM)}
            return Check("wall.bearing", member, "C.14.5.2", float(pu[row]), bearing, KN, inputs, name, grow="b")
        inputs = {"Pu": (float(pu[row]), KN), "Pc": (float(critical[row]), KN), "lu": (lu, MM)}
        if by_limit[row] > 1:
            figures = float(delta[row]), slenderness.GREATEST_MAGNIFIER
            return Check("wall.slenderness", member, "C.10.10.2.1", *figures, NONE, inputs, name, grow="b")
        inputs |= {"delta": (float(delta[row]), NONE), "M2": (float(least[row]), KN_M)}
        figures = float(delta[row] * least[row]), float(strength[row])
        return Check("wall.magnified", member, "C.10.10.6", *figures, KN_M, inputs, name, grow="b")

    def _critical_load(self, pu: Array, lu: float) -> Array:
        dead = self.loading.part(self.leg.id, ("D",), only=True).high[..., P].max(axis=1)
        ec = self.leg.wall.concrete.ec if self.leg.wall.concrete else 0.0
        return slenderness.critical_load(
            slenderness.stiffness(ec, self.length * self.limb.thickness**3 / 12, dead / pu), lu
        )
