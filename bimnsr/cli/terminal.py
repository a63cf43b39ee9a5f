"""Progress and summaries. Everything is printed as plain text, so no name in a file is ever read as markup."""

import re
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from rich.console import Console
from rich.padding import Padding
from rich.text import Text

from bimnsr.catalogue import Language, Message
from bimnsr.model.analysis import Structure
from bimnsr.model.building import Building
from bimnsr.model.checks import Check
from bimnsr.model.design import Design
from bimnsr.model.findings import Finding
from bimnsr.model.progress import Progress
from bimnsr.model.quantities import concrete_volumes, floor_area
from bimnsr.model.review import Review
from bimnsr.model.revisions import CHANGE_REPORT
from bimnsr.model.single import SingleDesign
from bimnsr.model.units import KN, M2, M3
from bimnsr.model.utilisation import is_strength

MOST_LINES = 12
QUIET_SECONDS = 5.0  # a log gets a line of progress at most this often
_STYLES = {"error": "red", "warning": "yellow", "info": "dim"}


def printable(text: str) -> str:
    """Without the control characters that a terminal would obey."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


class Terminal:
    def __init__(self, language: Language) -> None:
        self.language = language
        self.console = Console(highlight=False, markup=False, emoji=False)

    @contextmanager
    def working(self) -> Iterator[Progress]:
        errors = Console(stderr=True, highlight=False)
        if errors.is_terminal:
            with errors.status("", spinner="line") as status:
                yield lambda step: status.update(self._text(step))
            return
        last = time.monotonic()

        def log(step: Message) -> None:
            nonlocal last
            if time.monotonic() - last > QUIET_SECONDS:
                last = time.monotonic()
                errors.print(self._text(step))

        yield log

    def show_import(self, building: Building, findings: Sequence[Finding], folder: Path) -> None:
        self._show_building(building)
        self._show_findings(findings, "model.json")
        self._say("terminal.imported", folder=folder, project=folder / "project.toml")

    def show_design(self, design: Design, folder: Path) -> None:
        self._show_building(design.building)
        for structure in design.analysis.structures:
            self._show_structure(structure)
        self._say(
            "terminal.quantities",
            steel=design.steel_kg,
            concrete=M3.of(sum(concrete_volumes(design.building).values())),
            area=M2.of(floor_area(design.building)),
        )
        self._show_findings(design.findings, "results.json")
        self.show_verdict(design.checks)
        if (folder / CHANGE_REPORT).is_file():
            self._say("terminal.changes", path=folder / CHANGE_REPORT)
        self._say("terminal.written", folder=folder)

    def show_review(self, review: Review, folder: Path) -> None:
        self._say("terminal.review", read=review.bars_read, placed=review.bars_placed, left=len(review.not_verified))
        self.show_design(review.design, folder)

    def show_element(self, single: SingleDesign, concrete: float, folder: Path) -> None:
        design = single.design
        self._say(single.data[0].id, "bold", 0, **single.data[0].values)
        self._say("terminal.element_quantities", steel=design.steel_kg, concrete=M3.of(concrete))
        if hardest := max(filter(is_strength, design.checks), key=lambda check: check.ratio, default=None):
            self._say("terminal.hardest", title=Message(hardest.id), clause=hardest.clause, ratio=hardest.ratio)
        self._show_findings(design.findings, "results.json")
        self.show_verdict(design.checks)
        self._say("terminal.written", folder=folder)

    def show_verdict(self, checks: Sequence[Check]) -> None:
        self.console.print()
        failing = sorted((check for check in checks if not check.ok), key=lambda check: -check.ratio)
        if not failing:
            self._say("terminal.passes", "bold green", count=len(checks))
            return
        self._say("terminal.fails", "bold red", failing=len(failing), count=len(checks))
        kinds: dict[tuple[str, str], list[Check]] = {}
        for check in failing:
            kinds.setdefault((check.clause, check.id), []).append(check)
        for worst, *others in kinds.values():
            self._say(
                "terminal.failing_check",
                "red",
                indent=2,
                clause=worst.clause,
                title=Message(worst.id),
                member=worst.member,
                demand=f"{worst.unit.of(worst.demand):.4g}",
                capacity=f"{worst.unit.of(worst.capacity):.4g} {worst.unit.label}".strip(),
                others=Message("terminal.and_others", {"count": len(others)}) if others else "",
            )

    def _show_building(self, building: Building) -> None:
        self.console.print(Text(printable(building.name), "bold"))
        counts = {kind: len(getattr(building, kind)) for kind in ("levels", "columns", "beams", "slabs", "footings")}
        self._say("terminal.building", walls=len(building.walls), indent=0, style="", **counts)

    def _show_structure(self, structure: Structure) -> None:
        irregular = dict.fromkeys(test.code for test in structure.irregularities if test.present)
        self._say(
            "terminal.structure",
            id=structure.id,
            grade=structure.dissipation,
            weight=KN.of(structure.weight),
            period=max(structure.periods, default=0.0),
            vs=KN.of(max(structure.vs)),
            r=" / ".join(dict.fromkeys(f"{r:.3g}" for r in structure.r)),
            irregularities=f" ({', '.join(irregular)})" if irregular else "",
            drift=100 * structure.max_drift_ratio,
        )

    def _show_findings(self, findings: Sequence[Finding], index: str) -> None:
        """The first of each kind of error and warning. The index has them all."""
        grave = [finding for finding in findings if finding.severity != "info"]
        repeats = Counter(finding.id for finding in grave)
        firsts = list({finding.id: finding for finding in reversed(grave)}.values())
        shown = sorted(firsts, key=lambda finding: (finding.severity != "error", grave.index(finding)))[:MOST_LINES]
        if findings:
            self.console.print()
        for finding in shown:
            more = repeats[finding.id] - 1
            others = Message("terminal.and_others", {"count": more}) if more else ""
            self._say(f"terminal.{finding.severity}", _STYLES[finding.severity], message=finding.message, others=others)
        if rest := len(findings) - len(shown):
            self._say("terminal.more_findings", _STYLES["info"], count=rest, index=index)

    def _say(self, message_id: str, style: str = "", indent: int = 0, **values: object) -> None:
        text = self._text(Message(message_id, values), style)
        if self.console.is_terminal:
            self.console.print(Padding(text, (0, 0, 0, indent), expand=False))
        else:
            self.console.print(" " * indent + text.plain, soft_wrap=True)

    def _text(self, message: Message, style: str = "") -> Text:
        return Text(printable(message.text(self.language)), style)
