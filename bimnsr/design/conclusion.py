"""From a last trial to the finished design."""

from collections.abc import Sequence

from bimnsr.design import floors, stairs
from bimnsr.design.marks import element_types, marked
from bimnsr.design.scope import not_designed
from bimnsr.design.trial import Trial
from bimnsr.design.verification import verify_placing
from bimnsr.model.checks import Check, governing
from bimnsr.model.design import Design
from bimnsr.model.findings import Finding, in_order
from bimnsr.model.units import NONE


def concluded(trial: Trial, earlier: Sequence[Finding]) -> Design:
    """`earlier` are the findings of reading and sizing. Floors and stairs are reinforced here, on the final frame."""
    settings = trial.settings
    building, floor_bars = floors.reinforce(trial.reinforced.building, settings, trial.reinforced.bars, trial.analysis)
    floor_bars += stairs.reinforce(building, trial.reinforced.bars + floor_bars, settings)
    bars = marked(trial.reinforced.bars + floor_bars)
    placing = verify_placing(building, bars, settings) if floor_bars else trial.placing
    verdict = trial.verdict + floors.verify(building, bars, trial.analysis, settings)
    verdict += stairs.verify(building, bars, trial.analysis, settings) + placing
    findings = in_order((*earlier, *trial.reinforced.findings, *verdict.findings, *not_designed(building, bars)))
    checks = governing(verdict.checks) + open_errors(findings, building.name)
    return Design(building, trial.analysis, bars, element_types(building, bars), checks, findings)


def open_errors(findings: Sequence[Finding], whole: str) -> tuple[Check, ...]:
    """Each error finding as a failing check on its first member, so that the checks alone give the verdict."""
    errors: dict[str, list[Finding]] = {}
    for finding in findings:
        if finding.severity == "error":
            errors.setdefault(next(iter(finding.members), whole), []).append(finding)
    return tuple(
        Check("findings.errors", member, "A.1.5.3", len(found), 0, NONE, place=found[0].place)
        for member, found in errors.items()
    )
