"""One design of given sections: analysed, reinforced and verified, with the R that its own bars earn."""

from dataclasses import dataclass

from bimnsr.analysis import analyse, with_strengths
from bimnsr.design.reinforcement import Reinforced, reinforce
from bimnsr.design.verification import strengths, verify_members
from bimnsr.model.analysis import Analysis
from bimnsr.model.building import Building
from bimnsr.model.checks import Verdict
from bimnsr.model.forces import Strengths
from bimnsr.settings import Settings

MAX_R_ROUNDS = 4


@dataclass(frozen=True, slots=True)
class Trial:
    """`building` is the frame as it was given, before its foundations were sized. `verdict` leaves out placing."""

    building: Building
    analysis: Analysis
    reinforced: Reinforced
    strengths: Strengths
    verdict: Verdict


def trial(building: Building, settings: Settings, expected: Strengths | None = None) -> Trial:
    """`expected` are the strengths of a similar design, which usually give the final R at once.

    The bars are always verified under the R that they themselves earn.
    """
    analysis = analyse(building, settings, expected)
    for attempt in range(MAX_R_ROUNDS):
        reinforced = reinforce(building, analysis, settings)
        placed = strengths(reinforced.building, reinforced.bars, analysis)
        assumed, analysis = _r(analysis), with_strengths(analysis, building, settings, placed)
        earned = _r(analysis)
        # Lighter bars may lose the R that allowed them, so a higher R is tried only once.
        if earned == assumed or (attempt and all(new >= old for new, old in zip(earned, assumed, strict=True))):
            break
    verdict = analysis.verdict + verify_members(reinforced.building, reinforced.bars, analysis, settings)
    return Trial(building, analysis, reinforced, placed, verdict)


def _r(analysis: Analysis) -> list[float]:
    return [r for structure in analysis.structures for r in structure.r]
