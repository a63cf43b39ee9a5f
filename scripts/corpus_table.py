"""Write docs/corpus.md: the frame or the refusal for every file of a corpus, and how much of each was found.

Usage: python scripts/corpus_table.py CORPUS [PAGE], where CORPUS holds `manifest.json` and the files that it lists.
"""

import json
import sys
from collections import Counter
from pathlib import Path

from drawing_scores import score
from ifc_scores import MEMBERS

from bimnsr.ifc_file import instances, open_ifc
from bimnsr.importers.dxf import read_drawing
from bimnsr.importers.framing import frame
from bimnsr.importers.ifc import read_ifc
from bimnsr.model.findings import InputError
from bimnsr.settings.framing import Framing
from bimnsr.settings.materials import Materials

# The only notes of `info` rank that say what became of a part which is no member.
MERGERS = ("framing.widened", "framing.ribs")

PAGE = """\
# The import corpus

What `bimnsr import` makes of {count} files by other people, with no mapping and no flags. The files are not part of
the project, and the importers were developed against them, so other files may fare worse. Their columns and
their kinds are model-labelled. `python scripts/corpus_table.py CORPUS` writes this page.

## Frames

Counts are of members from node to node and of storeys of wall, with those that are [proposed](framing.md#proposals)
in brackets. An error is a finding that keeps the design from passing, such as concrete that is left out of the frame.

{frames}

## Refusals

{refusals}

## Columns and beams of the IFC frames

Every `IfcColumn`, `IfcBeam` and `IfcStructuralCurveMember`, whatever its material, followed by its GlobalId.

{elements}

## Columns of the drawings

A column is found if its centre is within 50 mm of a listed one. Where no centres are listed (\\*), columns are
matched by their sections alone.

{columns}
"""


def table(headings, rows):
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join("| " + " | ".join(str(cell) for cell in line) + " |" for line in lines)


def counted(elements):
    proposed = sum(element.proposed for element in elements)
    return f"{len(elements)} ({proposed})" if proposed else len(elements)


def frame_row(building, findings):
    errors = Counter(finding.id.partition(".")[2] for finding in findings if finding.severity == "error")
    slabs = [slab for slab in building.slabs if slab.system != "on_grade"]
    walls = [wall for wall in building.walls if wall.structural]
    counts = [len(building.levels), *map(counted, (building.columns, building.beams, walls, slabs))]
    return [*counts, ", ".join(name.replace("_", " ") for name in errors) or "none"]


def element_row(path, building, findings):
    model = open_ifc(path)
    drawn = {element.GlobalId for kind in MEMBERS for element in instances(model, kind)}
    framed = drawn & {member.source_id for member in building.members}
    telling = [finding for finding in findings if finding.severity != "info" or finding.id in MERGERS]
    named = (drawn - framed) & {source for finding in telling for source in finding.source_ids}
    return [len(drawn), len(framed), len(named), len(drawn - framed - named)]


def column_rows(corpus, entries):
    scores = {Path(entry["file"]).name: score(corpus, entry) for entry in entries}
    rows = [[f"`{name}`" + "\\*" * (not s.placed), s.expected, s.found, s.false] for name, s in scores.items()]
    listed, found, false = (sum(row[index] for row in rows) for index in (1, 2, 3))
    return [*rows, ["All", listed, f"{found} ({found / listed:.1%})", f"{false} ({false / listed:.1%})"]]


def page(corpus):
    entries = json.loads((corpus / "manifest.json").read_text(encoding="utf-8"))
    frames, refusals, elements = [], [], []
    for entry in entries:
        path = corpus / entry["file"]
        name, is_ifc = f"`{path.name}`", path.suffix == ".ifc"
        try:
            building, findings = frame(read_ifc(path) if is_ifc else read_drawing([path]), Framing(), Materials())
        except InputError as refusal:
            refusals.append([name, str(refusal).replace(str(path), path.name)])
            continue
        frames.append([name, *frame_row(building, findings)])
        if is_ifc:
            elements.append([name, *element_row(path, building, findings)])
    drawings = [entry for entry in entries if not entry["file"].endswith(".ifc")]
    return PAGE.format(
        count=len(entries),
        frames=table(["File", "Levels", "Columns", "Beams", "Structural walls", "Slab panels", "Errors"], frames),
        refusals=table(["File", "Message"], refusals),
        elements=table(["File", "Elements", "In the frame", "Only in a finding", "In neither"], elements),
        columns=table(["File", "Listed", "Found", "False"], column_rows(corpus, drawings)),
    )


if __name__ == "__main__":
    target = Path(sys.argv[2]) if len(sys.argv) > 2 else Path(__file__).parents[1] / "docs" / "corpus.md"
    target.write_text(page(Path(sys.argv[1])), encoding="utf-8", newline="\n")
