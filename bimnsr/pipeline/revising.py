"""A design that goes into the folder of an earlier one keeps its names, and says what has changed."""

from dataclasses import replace
from pathlib import Path

from bimnsr.design.marks import with_earlier_marks
from bimnsr.exporters.changes import changes_between, sheet_digests, write_changes
from bimnsr.exporters.earlier_results import Earlier, Issue, memory_json
from bimnsr.exporters.results import Json
from bimnsr.model.design import Design
from bimnsr.model.findings import in_order, warning
from bimnsr.model.revisions import CHANGE_REPORT, Memory
from bimnsr.project import Project
from bimnsr.project.identities import Identities


class Revision:
    def __init__(self, project: Project, earlier: Earlier) -> None:
        self.identities = Identities(earlier.memory, lasting=bool(project.sources))
        self._project, self._earlier, self._marks = project, earlier, dict[str, str]()

    def continued(self, design: Design) -> Design:
        """The design with the earlier marks, if the earlier results are of this building."""
        findings = [warning("revision.damaged")] * self._earlier.damaged
        if not self.identities.related:
            findings.append(warning("revision.unrelated"))
            self._earlier = Earlier()
        bars, self._marks = with_earlier_marks(design.bars, self._earlier.memory.marks)
        findings = [*design.findings, *findings, *self.identities.findings]
        return replace(design, bars=bars, findings=in_order(findings))

    def recorded(self, design: Design, results: Json, folder: Path) -> Json:
        """The keys to add to `results`. Writes the change report in `folder`, which has this run's sheets."""
        old, sheets = self._earlier.memory, sheet_digests(folder)
        memory = Memory(design.building.placement, self.identities.all, self._marks, sheets or old.sheets)
        keys = {"revision": memory_json(memory)}
        before, shift = self._earlier.issue, self.identities.shift
        if before and (changes := changes_between(before, Issue.model_validate(results), shift, old.sheets, sheets)):
            write_changes(changes, self._project.tables.project.name or design.building.name, folder / CHANGE_REPORT)
            keys["changes"] = changes
        return keys
