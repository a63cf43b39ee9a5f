"""From a member in its setting to a design of the member alone."""

from collections.abc import Iterator
from dataclasses import replace

from bimnsr.catalogue import Message
from bimnsr.design.conclusion import open_errors
from bimnsr.design.marks import element_types, marked
from bimnsr.design.steel_grade import verify_steel_grade
from bimnsr.design.verification import verify_placing
from bimnsr.model.checks import Check, Verdict, governing
from bimnsr.model.design import Design, ElementType
from bimnsr.model.exhibits import Exhibits
from bimnsr.model.findings import Finding, error, in_order, info
from bimnsr.model.single import NOT_CHECKED, SingleDesign, SingleKind
from bimnsr.single.element import Element
from bimnsr.single.setting import Worked

_GRADED: tuple[SingleKind, ...] = ("beam", "column", "wall", "pile")
_IDLE_FINDINGS = ("column_bars.fixed", "foundations.proposed", "stair.brace")


def concluded(element: Element, worked: Worked, exhibits: Exhibits) -> SingleDesign:
    kind, given, bars = element.tables.kind, worked.given, marked(worked.bars)
    verdict = worked.verdict + Verdict(findings=tuple(_remarks(element, worked)))
    if kind != "parapet":
        verdict += verify_placing(worked.building, bars, worked.settings)
    if kind in _GRADED:
        verdict += verify_steel_grade(bars, worked.analysis)
    findings = in_order(_own_findings(worked, verdict))
    checks = governing(_own_checks(worked, verdict)) + open_errors(findings, worked.own[0])
    building = replace(worked.shown or worked.building, name=worked.name)
    analysis = replace(worked.analysis, structures=worked.analysis.structures if kind in _GRADED else ())
    types = tuple(_own_types(worked, element_types(building, bars)))
    design = Design(building, analysis, bars, types, checks, findings)
    rows, factored = (given.rows, given.factored) if given else ((), False)
    return SingleDesign(kind, worked.name, design, frozenset(worked.own), worked.data, exhibits, rows, factored)


def _remarks(element: Element, worked: Worked) -> Iterator[Finding]:
    yield from (Finding(Message(NOT_CHECKED + subject), "warning") for subject in worked.unchecked)
    yield from worked.given.findings if worked.given else ()
    yield from element.hazard.findings if element.hazard else ()
    if element.tables.materials.fc is None and element.tables.kind != "tank":
        yield info("element.default_concrete", fc=element.tables.materials.concrete().fc)
    if not worked.bars and not worked.building.meshes:
        yield error("element.no_bars")


def _own_findings(worked: Worked, verdict: Verdict) -> Iterator[Finding]:
    for finding in verdict.findings:
        own = tuple(member for member in finding.members if member in worked.own)
        if (own or not finding.members) and finding.id not in _IDLE_FINDINGS:
            yield replace(finding, members=own, source_ids=())


def _own_checks(worked: Worked, verdict: Verdict) -> Iterator[Check]:
    unchecked = {check for checks in worked.unchecked.values() for check in checks}
    for check in verdict.checks:
        if check.ok and check.id in unchecked:
            continue
        if check.member in worked.own:
            yield check
        elif check.member not in worked.neighbours:
            # A support that is too small for the member's bars is the member's failure here.
            yield replace(check, member=worked.own[0])


def _own_types(worked: Worked, types: tuple[ElementType, ...]) -> Iterator[ElementType]:
    """The member is marked with its name. Joists keep their own marks."""
    for kind in types:
        if kind.instances[0][0] in worked.own:
            yield kind if kind.kind == "joist" else replace(kind, mark=worked.name)
