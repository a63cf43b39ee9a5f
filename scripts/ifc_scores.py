"""Print the table of docs/ifc-import.md: what becomes of each IFC file of a corpus, and how long it takes.

Usage: python scripts/ifc_scores.py CORPUS, where CORPUS holds `manifest.json` and the files that it lists.
"""

import json
import sys
import time
from collections.abc import Callable
from pathlib import Path

import ifcopenshell
import ifcopenshell.geom
from threadpoolctl import threadpool_limits

from bimnsr.ifc_file import instances, open_ifc
from bimnsr.importers.framing import frame
from bimnsr.importers.ifc import read_ifc
from bimnsr.model.findings import InputError
from bimnsr.settings.framing import Framing
from bimnsr.settings.materials import Materials

MEMBERS = ("IfcColumn", "IfcBeam", "IfcStructuralCurveMember")
REPEATED_UNDER = 2.0  # seconds
HEADINGS = ("File", "Columns and beams", "In the frame", "Only in a finding", "Lost", "Result", "Ours, s", "Meshing, s")


def seconds(work: Callable[[], object]) -> float:
    """Processor time; the best of three if it is short."""
    times: list[float] = []
    while len(times) < 3 and sum(times) < REPEATED_UNDER:
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def open_and_mesh(path: Path) -> None:
    model = ifcopenshell.open(path)
    shapes = ifcopenshell.geom.iterator(ifcopenshell.geom.settings(), model, 1)
    if shapes.initialize():
        while shapes.next():
            pass


def imported(path: Path) -> tuple[set[str], set[str], str]:
    """The sources of the frame's members, those that a finding or the refusal covers, and the result in words."""
    parts = read_ifc(path)
    try:
        building, findings = frame(parts, Framing(), Materials())
    except InputError as refusal:
        read = {part.source_id for part in (*parts.sticks, *parts.walls, *parts.plates, *parts.pads)}
        named = {source for finding in parts.findings for source in finding.source_ids}
        return set(), read | named, f"no frame: {refusal.message.values['reason'].id.rpartition('.')[2]}"
    errors = sum(finding.severity == "error" for finding in findings)
    result = f"{len(building.members)} members" + (f", {errors} errors" if errors else "")
    return {m.source_id for m in building.members}, {s for finding in findings for s in finding.source_ids}, result


def row(path: Path) -> list[object]:
    model = open_ifc(path)
    members = {element.GlobalId for kind in MEMBERS for element in instances(model, kind)}
    framed, named, result = imported(path)
    ours, theirs = seconds(lambda: imported(path)), seconds(lambda: open_and_mesh(path))
    counts = (members, members & framed, (members - framed) & named, members - framed - named)
    return [f"`{path.stem}`", *map(len, counts), result, f"{ours:.2f}", f"{theirs:.2f}", f"{ours / theirs:.2f}"]


def main(corpus: Path) -> None:
    manifest = json.loads((corpus / "manifest.json").read_text(encoding="utf-8"))
    print("| " + " | ".join((*HEADINGS, "Ratio")) + " |\n" + "|---" * (len(HEADINGS) + 1) + "|")
    for entry in manifest:
        if entry["file"].endswith(".ifc"):
            print("| " + " | ".join(map(str, row(corpus / entry["file"]))) + " |", flush=True)


if __name__ == "__main__":
    with threadpool_limits(1):
        main(Path(sys.argv[1]))
