"""The strength of a leg in its plane and out of it (D.5.5, D.5.7, D.5.8)."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bimnsr.design.masonry.legs import Inputs, LegSection
from bimnsr.model.checks import Check
from bimnsr.model.forces import MY, MZ, VY, VZ, P
from bimnsr.model.geometry import Array
from bimnsr.model.piers import JOINED
from bimnsr.model.units import KN, KN_M, MM, MM2, MM2_PER_M, MPA, NONE, Unit
from bimnsr.nsr10 import masonry_steel
from bimnsr.nsr10 import masonry_strength as code
from bimnsr.nsr10.masonry import cell_size, face_shell

EFFECTIVE_DEPTH = 0.8  # of the length, D.5.8.4.2
UNDER_THE_FLOOR = 60.0  # which the bars of the floor take
NEGLIGIBLE = 1.0  # N or N·mm of round-off
_STEEL_ALONE = ("tension", "least_moment", "sliding", "floor_joint")  # which a thicker wall does not cure

Figures = dict[str, tuple[ArrayLike, Unit]]


@dataclass(frozen=True, eq=False)
class LegStrength:
    """Arrays are by combination and station. `boundary_below` says that the leg under it has boundary elements.

    With a `doubt`, a leg that is within that share of failing in flexure is taken to do so.
    """

    section: LegSection
    boundary_below: bool = False
    doubt: float = 0.0

    def checks(self) -> Iterator[Check]:
        yield from self._axial()
        yield from self._flexure()
        yield from self._shear()
        yield from self._sliding()
        yield from self._out_of_plane()
        yield from self._boundary()

    @cached_property
    def needs_boundary(self) -> bool:
        return bool((self._edge_stress > self._stress_limit).any())

    @property
    def storey_shear(self) -> float:
        """Vm + Vs under the least steady load and with Mu/(Vu·d) = 1, so that storeys are compared alike."""
        ratio, area = np.ones(1), self.section.shear_area
        vm = code.masonry_shear(ratio, area, self._fm, self.section.leg.loads.effects.centre[..., P].min())
        return float(np.minimum(vm + self._vs(hinge=False)[0], code.largest_shear(ratio, area, self._fm))[0])

    @cached_property
    def _nominal_shear(self) -> Array:
        """Vm + Vs within its cap, which tells whether the leg fails in flexure."""
        return np.minimum(self._vm + self._vs(hinge=False)[0], self._cap)

    @cached_property
    def _low(self) -> Array:
        return self.section.leg.loads.effects.low

    @cached_property
    def _high(self) -> Array:
        return self.section.leg.loads.effects.high

    @cached_property
    def _size(self) -> Array:
        return self.section.leg.loads.effects.magnitude

    @property
    def _fm(self) -> float:
        return self.section.work.masonry.fm

    @property
    def _fy(self) -> float:
        return self.section.work.steel.fy

    @cached_property
    def _re(self) -> float:
        return code.slenderness_factor(self.section.leg.effective_height, self.section.work.thickness)

    @cached_property
    def _developed(self) -> Array:
        """By station and bar."""
        return np.array([self.section.developed(z) for z in self.section.leg.z.tolist()])

    def _worst(
        self, name: str, clause: str, demand: ArrayLike, capacity: ArrayLike, unit: Unit, figures: Figures
    ) -> Check:
        """The arrays end in a combination and a station."""
        leg, (demands, capacities, _) = self.section.leg, np.broadcast_arrays(demand, capacity, self._low[..., P])
        ratios = np.where(demands > NEGLIGIBLE * (unit != MPA), demands / np.maximum(capacities, 1e-9), 0.0)
        at = np.unravel_index(int(ratios.argmax()), ratios.shape)
        inputs: Inputs = {key: (float(np.broadcast_to(v, ratios.shape)[at]), u) for key, (v, u) in figures.items()}
        values = (demands[at] if ratios[at] else 0.0), capacities[at]
        case, place = leg.loads.names[at[-2]], ((leg.near + leg.far) / 2, float(leg.z[at[-1]]))
        thicker = name not in _STEEL_ALONE
        return self.section.work.check(name, clause, *values, unit, inputs, case=case, at=place, thicker=thicker)

    def _axial(self) -> Iterator[Check]:
        area, steel = self.section.area, float(self.section.areas.sum())
        squash = code.squash_load(area, steel, self._fm, self._fy)
        figures: Figures = {"Ae": (area, MM2), "Ast": (steel, MM2), "fm": (self._fm, MPA), "fy": (self._fy, MPA)}
        figures |= {"Po": (squash, KN), "h": (self.section.leg.effective_height, MM)}
        figures |= {"t": (self.section.work.thickness, MM), "Re": (self._re, NONE)}
        yield self._worst("axial", "D.5.5.4", self._high[..., P], code.axial_strength(squash, self._re), KN, figures)
        if (self._low[..., P] < -NEGLIGIBLE).any():
            steels = self._developed.sum(axis=1)
            figures = {"As": (steels, MM2), "fy": (self._fy, MPA)}
            capacity = code.PHI_FLEXURE * steels * self._fy
            yield self._worst("tension", "D.5.1.6", -self._low[..., P], capacity, KN, figures)

    def _moments(self, loads: Array) -> Array:
        """Mn that compresses the far end and the near one, under axial loads whose last index is the station."""
        section, length, found = self.section, self.section.leg.length, np.zeros((2, *loads.shape))
        widths = (section.width, section.width, 0.0)
        for way, depths in enumerate((length - section.places, section.places)):
            curves: dict[bytes, tuple[Array, Array]] = {}
            for station, areas in enumerate(self._developed):
                if (key := areas.tobytes()) not in curves:
                    curves[key] = code.interaction(length, widths, depths, areas, self._fm, self._fy)
                found[way, ..., station] = code.moment_at(curves[key], loads[..., station])
        return found

    @cached_property
    def _loads(self) -> Array:
        """The least Pu and the greatest."""
        return np.stack([self._low[..., P], self._high[..., P]])

    @cached_property
    def _nominal(self) -> Array:
        """Mn under the least axial load, the weaker way."""
        return np.asarray(self._moments(self._low[..., P]).min(axis=0))

    def _flexure(self) -> Iterator[Check]:
        section, length = self.section, self.section.leg.length
        sizes = section.area, section.width, EFFECTIVE_DEPTH * length
        phi = code.in_plane_phi(self._loads, *sizes, self._fm, self._fy, symmetric=section.symmetric)
        strength = self._moments(self._loads / phi)
        moments = np.stack([self._high[..., MZ], -self._low[..., MZ]])[:, None]
        figures: Figures = {"lw": (length, MM), "b": (section.width, MM), "As": (self._developed.sum(axis=1), MM2)}
        figures |= {"Pu": (self._loads, KN), "phi": (phi, NONE), "Mn": (strength, KN_M)}
        yield self._worst("flexure", "D.5.8.3", moments, phi * strength, KN_M, figures)
        if self._flexural.any():
            alpha = code.least_moment_factor(section.grouted)
            cracking = code.cracking_moment(section.width, length, section.grouted)
            figures = {"alpha": (alpha, NONE), "Mcr": (cracking, KN_M), "Pu": (self._low[..., P], KN)}
            demand = alpha * cracking * (self._flexural[:, None] & self._critical)
            yield self._worst("least_moment", "D.5.8.2", demand, self._nominal, KN_M, figures)

    @cached_property
    def _critical(self) -> NDArray[np.bool_]:
        """In each combination, the station with the greatest moment."""
        moments = self._size[..., MZ]
        return np.asarray(np.arange(moments.shape[1]) == moments.argmax(axis=1)[:, None])

    @cached_property
    def _flexural(self) -> NDArray[np.bool_]:
        """The seismic combinations in which it would reach Mn before Vn."""
        first = (1 + self.doubt) * self._nominal_shear * self._size[..., MZ] > self._size[..., VY] * self._nominal
        return np.asarray(self.section.leg.loads.seismic & (first & self._critical).any(axis=1))

    @cached_property
    def _span_ratio(self) -> Array:
        arm = EFFECTIVE_DEPTH * self.section.leg.length
        return np.minimum(self._size[..., MZ] / np.maximum(self._size[..., VY] * arm, NEGLIGIBLE), 1.0)

    @cached_property
    def _vm(self) -> Array:
        return code.masonry_shear(self._span_ratio, self.section.shear_area, self._fm, self._low[..., P])

    @cached_property
    def _cap(self) -> Array:
        return code.largest_shear(self._span_ratio, self.section.shear_area, self._fm)

    def _vs(self, *, hinge: bool) -> tuple[float, float, float]:
        """Vs, and the Av/s in bond beams and in joints. Steel counts only if it is as close as the rules ask."""
        section, work, masonry = self.section, self.section.work, self.section.work.masonry
        limits = [max(section.leg.length, 2 * masonry.unit_height), masonry_steel.RULES["reinforced"].bond_beam_spacing]
        limits += [masonry_steel.hinge_spacing(work.thickness)] if hinge else []
        if masonry.system == "fully_grouted":
            limits.append(masonry_steel.special_spacing(section.leg.length, work.height, masonry.unit_height))
        beams, wires = (layers.per_height(min(limits)) for layers in (section.bond_beams, section.wires))
        return code.steel_shear(beams, wires, self._fy, section.net_length), beams, wires

    @cached_property
    def _hinged(self) -> NDArray[np.bool_]:
        """Within a length of the base. Above the first storey, a hinge at the base is taken for granted."""
        leg = self.section.leg
        at_the_base = self.section.work.laid.wall.bottom <= leg.base
        forming = self._flexural if at_the_base else leg.loads.seismic
        return np.asarray(forming[:, None] & (leg.z < leg.base + leg.length))

    def _shear(self) -> Iterator[Check]:
        section, vu, hinged = self.section, self._size[..., VY], self._hinged
        common: Figures = {"Amv": (section.shear_area, MM2), "fm": (self._fm, MPA), "r": (self._span_ratio, NONE)}
        yield self._worst("shear_limit", "D.5.8.4.4", vu, code.PHI_SHEAR * self._cap, KN, common)
        for name, clause, where in (("shear", "D.5.8.4", ~hinged), ("hinge_shear", "D.5.8.4.1", hinged)):
            if where.any():
                vs, beams, wires = self._vs(hinge=where is hinged)
                counted = code.counted_shear(vu, self._vm, vs, hinged)
                figures: Figures = {} if where is hinged else common | {"Pu": (self._low[..., P], KN)}
                figures |= {"Avb": (beams, MM2_PER_M), "Avj": (wires, MM2_PER_M), "fy": (self._fy, MPA)}
                figures |= {"lw": (section.net_length, MM), "Vm": (self._vm, KN), "Vs": (vs, KN), "Vn": (counted, KN)}
                yield self._worst(name, clause, vu * where, code.PHI_SHEAR * counted, KN, figures)

    def _sliding(self) -> Iterator[Check]:
        """On the bed joint at its foot and under the floor, along the wall and across it at once."""
        leg, steel = self.section.leg, self._developed.sum(axis=1)
        across = self._size[..., VZ] + leg.anchorage[:, None] * leg.effective_height / 2
        shear, strength = np.hypot(self._size[..., VY], across), code.sliding_shear(steel, self._fy, self._low[..., P])
        figures: Figures = {"V1": (self._size[..., VY], KN), "V2": (across, KN), "As": (steel, MM2)}
        figures |= {"fy": (self._fy, MPA), "Pu": (self._low[..., P], KN)}
        joints = ("sliding", "A.3.1.5", leg.z <= self.section.work.laid.wall.bottom + JOINED)
        for name, clause, where in (joints, ("floor_joint", "A.3.6.10", leg.z == leg.z[-1])):
            yield self._worst(name, clause, shear * where, code.PHI_SHEAR * strength, KN, figures)

    def _out_of_plane(self) -> Iterator[Check]:
        """The moment of a simple span is added to that of the analysis, at every station but the top."""
        section, work, leg = self.section, self.section.work, self.section.leg
        t, length, pressure = work.thickness, section.net_length, leg.pressure[:, None]
        reach = code.WIDTH_IN_THICKNESSES * t
        b = min(sum(min(b - a, reach) for a, b in pairwise((0.0, *section.places, leg.length))), length)
        widths = (length, length, 0.0) if work.steel.solid else (b, min(section.grouted * length, b), face_shell(t))
        depths = np.array([t / 2 - abs(bar.offset) for bar in section.bars])
        strength = np.zeros_like(self._loads)
        for station, areas in enumerate(self._developed):
            curve = code.interaction(t, widths, depths, areas, self._fm, self._fy)
            loads = self._loads[..., station]
            strength[..., station] = code.moment_at(curve, [loads, loads / code.PHI_OUT_OF_PLANE]).min(axis=0)
        moment = self._size[..., MY] + pressure * leg.effective_height**2 / 8 * (leg.z < leg.z[-1])
        figures: Figures = {"b": (widths[0], MM), "Pu": (self._loads, KN), "Re": (self._re, NONE)}
        capacity = code.PHI_OUT_OF_PLANE * self._re * strength
        yield self._worst("out_of_plane", "D.5.7.2", moment, capacity, KN_M, figures | {"Mn": (strength, KN_M)})
        area = max(section.grouted * length * t, 1.0)
        shear = self._size[..., VZ] + pressure * leg.effective_height / 2
        nominal = code.out_of_plane_shear(area, self._fm)
        figures = {"Amv": (area, MM2), "fm": (self._fm, MPA)}
        yield self._worst("out_of_plane_shear", "D.5.7.4", shear, code.PHI_SHEAR * nominal, KN, figures)

    @cached_property
    def _edge_stress(self) -> Array:
        section = self.section
        return self._high[..., P] / section.area + 6 * self._size[..., MZ] / (section.area * section.leg.length)

    @cached_property
    def _stress_limit(self) -> Array:
        """Infinite where boundary elements are not asked for at any stress."""
        leg, partial = self.section.leg, self.section.work.masonry.system == "partially_reinforced"
        limit = np.where(self._flexural, code.boundary_stress(self._fm, partially_reinforced=partial), np.inf)[:, None]
        if self.boundary_below:
            return np.minimum(limit, np.where(leg.z < leg.base + leg.length, 0.0, code.BOUNDARY_ENDS * self._fm))
        return limit

    def _boundary(self) -> Iterator[Check]:
        section, work, leg = self.section, self.section.work, self.section.leg
        ends = section.bars[:1] + section.bars[-1:]
        hoops = [[hoop for hoop in work.steel.hoops if hoop.start < bar.at < hoop.end] for bar in ends]
        if not (any(hoops) and self.needs_boundary):
            if np.isfinite(self._stress_limit).any():
                figures: Figures = {"Pu": (self._high[..., P], KN), "Mu": (self._size[..., MZ], KN_M)}
                figures |= {"Ae": (section.area, MM2), "lw": (leg.length, MM)}
                yield self._worst("edge_stress", "D.5.8.5", self._edge_stress, self._stress_limit, MPA, figures)
            return
        cell = min(cell_size(work.thickness, work.masonry.module)) * work.steel.solid
        yield work.check("boundary_cell", "D.5.8.5", code.BOUNDARY_CELL, cell, MM, thicker=True)
        for at_the_end in hoops:
            levels = sorted(hoop.z for hoop in at_the_end if hoop.size.diameter >= code.BOUNDARY_HOOP)
            spacing = max(b - a for a, b in pairwise((work.laid.foot, *levels, work.laid.soffit - UNDER_THE_FLOOR)))
            yield work.check("boundary_hoops", "D.5.8.5", spacing, code.BOUNDARY_SPACING, MM)
