"""What sizing changed and why, and what stops it when no frame passes."""

from collections.abc import Iterator, Sequence

from bimnsr.catalogue import Message
from bimnsr.design.sizing.frames import B, Frames, Sizes
from bimnsr.design.sizing.growing import Candidate, Grower
from bimnsr.design.sizing.needs import AXES
from bimnsr.design.sizing.optimizing import cost
from bimnsr.model.checks import Check
from bimnsr.model.findings import Finding, info, warning
from bimnsr.model.sections import label

MOST_REASONS = 3


def sizing_findings(grower: Grower, candidate: Candidate) -> tuple[Finding, ...]:
    findings = list(_changes(grower, candidate.sizes))
    if grower.settings.sizing.mode != "keep":
        findings += _obstacles(grower, candidate)
    if grower.settings.sizing.mode == "optimize" and candidate.passes:
        prices = grower.settings.prices
        stated = {"concrete", "steel", "formwork"} <= prices.model_fields_set
        values = {"cost": cost(candidate.trial, prices), "currency": prices.currency, "trials": grower.trials}
        findings += [info("sizing.cost", **values)] + ([] if stated else [warning("sizing.default_prices")])
    return tuple(findings)


def _changes(grower: Grower, sizes: Sizes) -> Iterator[Finding]:
    for index, (group, section) in enumerate(zip(grower.frames.groups, sizes, strict=True)):
        if section == group.drawn:
            continue
        grew = section.b > group.drawn.b or section.h > group.drawn.h
        reasons = list(grower.reasons.get(index, {}).values())[:MOST_REASONS] if grew else []
        members = grower.frames.elements(index)
        finding = warning(
            "sizing.thickened" if group.wall else "sizing.resized",
            group=group.name,
            count=len(members),
            old=f"{group.drawn.b / 10:g}" if group.wall else label(group.drawn),
            new=f"{section.b / 10:g}" if group.wall else label(section),
            reasons=_joined(reasons or [Message("sizing.for_cost")]),
        )
        yield finding.about(members=(m.id for m in members), source_ids=(m.source_id for m in members))


def _joined(reasons: Sequence[Message]) -> Message:
    first, *rest = reasons
    return Message("sizing.and", {"first": first, "rest": _joined(rest)}) if rest else first


def _obstacles(grower: Grower, candidate: Candidate) -> Iterator[Finding]:
    failing = sorted(candidate.trial.verdict.failing, key=lambda check: check.ratio)
    drifting = {d.storey for d in grower.forecast(candidate.sizes).demands if d.ratio > 1} if failing else set()
    for check in reversed({check.id: check for check in failing}.values()):
        remedy = "sizing.help.drift" if check.member in drifting else _remedy(grower.frames, candidate.sizes, check)
        values = {"clause": check.clause, "title": Message(check.id), "member": check.member, "ratio": check.ratio}
        finding = warning("sizing.unmet", remedy=Message(remedy), **values)
        yield finding.about(members=[check.member], place=check.place)


def _remedy(frames: Frames, sizes: Sizes, check: Check) -> str:
    if not check.grow or check.member not in frames.group_of:
        return "sizing.help.not_a_section"
    index = frames.group_of[check.member]
    if frames.groups[index].locked:
        return "sizing.help.locked"
    axes = (B,) if frames.groups[index].wall else AXES[check.grow]
    return "sizing.help.no_gain" if any(frames.grown(sizes, index, axis) for axis in axes) else "sizing.help.limit"
