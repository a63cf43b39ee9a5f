"""Each block of a building taken from its modes to its drifts."""

from collections.abc import Sequence
from dataclasses import dataclass

from bimnsr.analysis.model import Model
from bimnsr.analysis.seismic.blocks import blocks_of
from bimnsr.analysis.seismic.configuration import Configuration, configuration_of
from bimnsr.analysis.seismic.drift import Drifts
from bimnsr.analysis.seismic.dynamics import Dynamics, dynamics_of
from bimnsr.analysis.seismic.earthquakes import Shaking
from bimnsr.analysis.seismic.masses import lumps_of
from bimnsr.model.forces import Strengths


@dataclass(frozen=True, eq=False)
class Assessment:
    configuration: Configuration
    drifts: Drifts

    @property
    def dynamics(self) -> Dynamics:
        return self.drifts.shaking.dynamics

    def revised(self, strengths: Strengths) -> "Assessment":
        configuration = configuration_of(self.dynamics, strengths, self.configuration)
        unchanged = configuration.present == self.configuration.present
        return Assessment(configuration, self.drifts if unchanged else _drifts(self.dynamics, configuration))


def assess(model: Model, strengths: Strengths | None) -> Sequence[Assessment]:
    lumps, assessments = lumps_of(model), []
    for block in blocks_of(model):
        dynamics = dynamics_of(model, block, lumps)
        configuration = configuration_of(dynamics, strengths)
        assessments.append(Assessment(configuration, _drifts(dynamics, configuration)))
    return assessments


def _drifts(dynamics: Dynamics, configuration: Configuration) -> Drifts:
    return Drifts(Shaking(dynamics, configuration.present))
