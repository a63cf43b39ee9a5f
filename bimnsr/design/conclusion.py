"""From a last trial to the finished design."""

from collections.abc import Sequence

from bimnsr.design import floors, non_structural, retaining, stairs, tanks
from bimnsr.design.marks import element_types, marked
from bimnsr.design.scope import not_designed
from bimnsr.design.trial import Trial
from bimnsr.design.verification import verify_carried, verify_placing
from bimnsr.model.checks import Check, governing
from bimnsr.model.design import Design
from bimnsr.model.findings import Finding, in_order
from bimnsr.model.units import NONE


def concluded(trial: Trial, earlier: Sequence[Finding]) -> Design:
    """`earlier` are the findings of reading and sizing. What the frame carries is reinforced here, on the final one."""
    settings, analysis, frame = trial.settings, trial.analysis, trial.reinforced
    building, floor_bars = floors.reinforce(frame.building, settings, frame.bars, analysis)
    bars, found = frame.bars + floor_bars, [*earlier, *frame.findings]
    bars += stairs.reinforce(building, bars, settings)
    for reinforce in (retaining.reinforce, tanks.reinforce, non_structural.reinforce):
        building, added, said = reinforce(building, analysis, settings, bars)
        bars += added
        found += said
    bars = marked(bars)
    placing = verify_placing(building, bars, settings) if len(bars) > len(frame.bars) else trial.placing
    verdict = trial.verdict + verify_carried(building, bars, analysis, settings) + placing
    findings = in_order((*found, *verdict.findings, *not_designed(building, bars)))
    checks = governing(verdict.checks) + open_errors(findings, building.name)
    return Design(building, analysis, bars, element_types(building, bars), checks, findings)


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
