"""Axial force and bending: of a pier's whole section, and of a web with its effective flanges."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bimnsr.design.walls.cores import Core
from bimnsr.design.walls.loading import Loading
from bimnsr.design.walls.steel import Verticals, phi_for, section_of
from bimnsr.design.walls.webs import Web
from bimnsr.mechanics.interaction import ReinforcedSection
from bimnsr.mechanics.interaction_search import Governing, planar_ratios, worst_load
from bimnsr.model.checks import Check
from bimnsr.model.geometry import Array, as_point
from bimnsr.model.units import KN, KN_M, MM, MM2, MPA, NONE
from bimnsr.nsr10 import columns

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
