"""All that the chapters are written from."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from bimnsr.catalogue import Message
from bimnsr.exporters.dxf.wording import listed
from bimnsr.exporters.elements import Element
from bimnsr.exporters.report.document import worded
from bimnsr.exporters.report.numbers import Units
from bimnsr.exporters.schedule.bill import Bill
from bimnsr.model.analysis import Structure
from bimnsr.model.building import Building
from bimnsr.model.checks import Check
from bimnsr.model.design import Design
from bimnsr.model.exhibits import Exhibits
from bimnsr.model.findings import Finding
from bimnsr.model.members import Member
from bimnsr.model.walls import Wall
from bimnsr.settings import Settings

_LEFT_OUT = re.compile(r"[Nn]ot designed|^Not (checked|verified)")


@dataclass(frozen=True)
class Dossier:
    design: Design
    settings: Settings
    exhibits: Exhibits

    @property
    def building(self) -> Building:
        return self.design.building

    @property
    def structures(self) -> tuple[Structure, ...]:
        return self.design.analysis.structures

    @property
    def title(self) -> str:
        return self.settings.project.name or self.building.name

    @property
    def units(self) -> Units:
        return Units(self.settings.report.units == "si_and_mks")

    @cached_property
    def bill(self) -> Bill:
        return Bill(self.design)

    @property
    def elements(self) -> dict[str, Element]:
        return self.bill.elements

    @cached_property
    def families(self) -> dict[str, list[Check]]:
        """Checks by the first word of their id, with those of tie beams apart from those of beams."""
        families: dict[str, list[Check]] = {}
        for check in self.design.checks:
            family, element = check.id.partition(".")[0], self.elements.get(check.member)
            tie = family == "beam" and element is not None and element.kind == "tie_beam"
            families.setdefault("tie_beam" if tie else family, []).append(check)
        return families

    @cached_property
    def failing(self) -> list[Check]:
        """The worst first. The checks that stand for error findings are left to those findings."""
        failing = (check for check in self.design.checks if not check.ok and check.id != "findings.errors")
        return sorted(failing, key=lambda check: -check.ratio)

    @cached_property
    def not_designed(self) -> list[Finding]:
        return [finding for finding in self.design.findings if _is_not_designed(finding)]

    @property
    def resized(self) -> list[Member]:
        return [member for member in self.building.members if member.was_resized and not member.proposed]

    @property
    def thickened(self) -> list[Wall]:
        return [w for w in self.building.walls if w.drawn not in (None, w.thickness) and not w.proposed]

    def findings(self, severity: str) -> list[Finding]:
        """But for those that have a list or a table of their own."""
        findings = (f for f in self.design.findings if f.severity == severity and f.id != "sizing.resized")
        return [finding for finding in findings if not _is_not_designed(finding)]

    @property
    def always_omitted(self) -> str:
        subjects = ["fire", "other_non_structural" if "partition" in self.families else "non_structural"]
        subjects += [] if "diaphragm" in self.families else ["diaphragms"]
        omitted = worded("front.omitted", subjects=listed(worded(f"front.{subject}") for subject in subjects))
        return omitted if self.setback_settled else f"{omitted} {worded('front.setback')}"

    @property
    def setback_settled(self) -> bool:
        """Whether the distance to the lot line was checked, or no structure needs one."""
        exempt = sum(finding.id == "seismic.no_setback" for finding in self.design.findings)
        return bool(self.checks("seismic.setback")) or exempt == len(self.structures)

    def checks(self, check_id: str) -> list[Check]:
        return [check for check in self.families.get(check_id.partition(".")[0], ()) if check.id == check_id]

    def of(self, structure: Structure) -> str:
        """What a caption adds to tell one structure from another."""
        return f", estructura {structure.id}" if len(self.structures) > 1 else ""

    def described(self, member: str) -> str:
        """`V-A1-B1-N2 (V-201, 40x45, Piso 2)`."""
        if not (element := self.elements.get(member)):
            return member.partition("/")[2] or member if len(self.structures) == 1 else member
        facts = [element.mark if element.mark != member else "", element.size, element.level]
        return f"{member} ({', '.join(filter(None, facts))})"


def _is_not_designed(finding: Finding) -> bool:
    said = finding.id.startswith("not_designed.") or bool(_LEFT_OUT.search(finding.message.text()))
    return said and finding.severity != "error"


def worst_of_each(checks: Iterable[Check]) -> list[Check]:
    """For each id, in order of first appearance."""
    worst: dict[str, Check] = {}
    for check in checks:
        if check.id not in worst or check.ratio > worst[check.id].ratio:
            worst[check.id] = check
    return list(worst.values())


def spanish(message_id: str) -> str:
    return Message(message_id).text("es")
