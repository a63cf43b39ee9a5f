"""The earthquake, the wind and the drift that reach a non-structural wall."""

import math
from dataclasses import dataclass
from functools import cached_property

from bimnsr.model.analysis import Analysis, Structure
from bimnsr.model.hazard import Hazard
from bimnsr.model.masonry import Action, Panel
from bimnsr.model.walls import Wall
from bimnsr.nsr10 import gravity_loads, wind
from bimnsr.nsr10 import non_structural as code
from bimnsr.nsr10.drift import CRACKED_DRIFT_FACTOR
from bimnsr.nsr10.lateral_force import floor_acceleration
from bimnsr.nsr10.masonry import GROUT_WEIGHT, cell_size
from bimnsr.settings import Settings

MODULE = 200.0  # of the cells and of the courses
GROUTED = 1 / 3  # of the cells, for the weight
LEAST_GAP, GAP_STEP = 20.0, 5.0
LEAST_CLADDING_HEIGHT = 9000.0  # in exposure B, Table B.6.5-3
SAME_LEVEL = 1000.0


@dataclass(frozen=True)
class Exposure:
    """Where there are several structures, each elevation takes the worst of those that reach it."""

    analysis: Analysis
    settings: Settings

    @property
    def hazard(self) -> Hazard:
        assert self.analysis.hazard
        return self.analysis.hazard

    @property
    def performance(self) -> code.Performance:
        return code.performance(self.hazard.use_group, self.settings.non_structural.performance)

    def on(self, panel: Panel) -> Action:
        free, hazard = panel.support == "free", self.hazard
        supports = [panel.bottom] if free else [panel.bottom, max(panel.top, panel.wall.top)]
        ax = max(self.acceleration(z) for z in supports)
        ap = code.amplification(cantilever=free)
        rp = code.dissipation(panel.role, self.performance, light=panel.wall.material == "light")
        rp = code.DUCTILE if panel.ductile else rp
        coefficient = code.force_coefficient(ax, ap, rp, hazard.aa, hazard.importance)
        outdoors = panel.role != "partition"
        pressure = self.wind(cantilever=panel.role == "parapet") if outdoors else 0.0
        return Action(ax, ap, rp, coefficient, self.weight(panel.wall), pressure, self.drift(panel.bottom, panel.top))

    def acceleration(self, elevation: float) -> float:
        """ax (A.9.4.2.1), and no less than at the base (A.9.4.8)."""
        found = [
            floor_acceleration(ground, sa, min(elevation - s.base, s.height), s.height)
            for s in self._reaching(elevation)
            for ground, sa in self._ordinates[s.id]
            if elevation > s.base and s.height > 0
        ]
        return max([self.hazard.aa * self.hazard.importance, *found])

    def drift(self, bottom: float, top: float) -> float:
        """At the worst column of the storeys that a wall is in, without the relief of A.6.4.1.1."""
        relief = CRACKED_DRIFT_FACTOR if self.settings.seismic.stiffness == "cracked" else 1.0
        drifts = (
            sum(
                max(*storey.drift_ratio, *storey.column_drift_ratio) * (storey.top - storey.bottom)
                for storey in structure.storeys
                if min(storey.top, top) - max(storey.bottom, bottom) > 1
            )
            for structure in self.analysis.structures
        )
        return max(drifts, default=0.0) / relief

    def gap(self, bottom: float, top: float) -> float:
        return max(math.ceil(self.drift(bottom, top) / GAP_STEP) * GAP_STEP, LEAST_GAP)

    def wind(self, *, cantilever: bool) -> float:
        """At the strength level, with the pressure at the top of the building."""
        given = self.settings.wind
        if not given.apply or given.region is None:
            return wind.MINIMUM_PRESSURE * given.apply
        height = max((structure.height for structure in self.analysis.structures), default=0.0) + given.parapet
        kz = wind.exposure_coefficient(max(height, LEAST_CLADDING_HEIGHT * (given.exposure == "B")), given.exposure)
        speed, importance = wind.STRENGTH_SPEEDS[given.region], wind.IMPORTANCE[self.hazard.use_group]
        pressure = wind.velocity_pressure(kz, given.topography, speed, importance)
        return max(pressure * code.cladding_coefficient(height, cantilever=cantilever), wind.MINIMUM_PRESSURE)

    def weight(self, wall: Wall) -> float:
        if wall.material == "light":
            return gravity_loads.LIGHT_WALL
        return masonry_weight(wall.thickness, self.settings.loads.masonry)

    def _reaching(self, elevation: float) -> list[Structure]:
        structures = self.analysis.structures
        highest = max((s.base + s.height for s in structures), default=0.0)
        return [s for s in structures if s.base + s.height + SAME_LEVEL >= min(elevation, highest)]

    @cached_property
    def _ordinates(self) -> dict[str, list[tuple[float, float]]]:
        """As and the larger Sa of the two directions, for each curve of the site."""
        return {
            s.id: [
                (curve.ground, float(curve.sa([shear.period for shear in s.base_shears] or [s.ta]).max()))
                for curve in self.hazard.spectra
            ]
            for s in self.analysis.structures
        }


def masonry_weight(thickness: float, unit_weight: float | None = None) -> float:
    """Per area of face, with plaster and grout."""
    usual = gravity_loads.CLAY_BLOCK_WEIGHT * thickness + gravity_loads.PLASTER_BOTH_FACES
    across, along = cell_size(thickness, MODULE)
    return (unit_weight * thickness if unit_weight else usual) + GROUTED * GROUT_WEIGHT * across * along / MODULE
