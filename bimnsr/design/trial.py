"""One design of given sections: analysed, reinforced and verified, with the R that its own bars earn."""

import math
from dataclasses import dataclass
from functools import cached_property

from bimnsr.analysis import analyse, with_strengths
from bimnsr.design.reinforcement import Reinforced, reinforce
from bimnsr.design.verification import strengths, verify_members, verify_placing
from bimnsr.model.analysis import Analysis
from bimnsr.model.building import Building
from bimnsr.model.checks import Verdict
from bimnsr.model.findings import Finding
from bimnsr.model.forces import Strengths
from bimnsr.settings import Settings

PLACING_WEIGHT = 1e-3  # a frame whose bars do not fit is nearer to passing than one that is too weak


@dataclass(frozen=True)
class Trial:
    """`verdict` is that of the analysis and the members. `placing`, which is slower, is found when it is asked for."""

    settings: Settings
    analysis: Analysis
    reinforced: Reinforced
    strengths: Strengths
    verdict: Verdict

    @cached_property
    def placing(self) -> Verdict:
        return verify_placing(self.reinforced.building, self.reinforced.bars, self.settings)

    @property
    def errors(self) -> list[Finding]:
        findings = (*self.reinforced.findings, *self.verdict.findings, *self.placing.findings)
        return [finding for finding in findings if finding.severity == "error"]

    @cached_property
    def shortfall(self) -> float:
        """How far it is from passing: 0 when it does."""
        if failing := self.verdict.failing:
            return sum(1 + math.log(check.ratio) for check in failing)
        return PLACING_WEIGHT * (len(self.placing.failing) + len(self.errors))


def trial(building: Building, settings: Settings) -> Trial:
    """R only falls when the bars revise it, so the rounds come to an end."""
    analysis = analyse(building, settings)
    while True:
        reinforced = reinforce(building, analysis, settings)
        placed = strengths(reinforced.building, reinforced.bars, analysis, settings)
        designed_for, analysis = analysis.forces, with_strengths(analysis, building, settings, placed)
        if analysis.forces is designed_for:
            verdict = analysis.verdict + verify_members(reinforced.building, reinforced.bars, analysis, settings)
            return Trial(settings, analysis, reinforced, placed, verdict)
