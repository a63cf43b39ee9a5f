"""Measure the drawing reader against the columns that a corpus manifest lists.

Usage: python scripts/drawing_scores.py CORPUS_FOLDER
"""

import json
import sys
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from bimnsr.importers.dxf import read_drawing
from bimnsr.importers.dxf.files import open_drawing
from bimnsr.importers.dxf.reader import survey
from bimnsr.importers.dxf.vocabulary import vocabulary
from bimnsr.model.sections import Circle

TOLERANCE = 50.0
MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0}


@dataclass(frozen=True)
class Score:
    """`placed` is false where the manifest gives no centres, and columns are matched by their section alone."""

    expected: int
    found: int
    false: int
    right_size: int
    placed: bool = True


def score(corpus, entry):
    """The columns of every plan, where the file has them, against one manifest entry."""
    truth, path = entry["ground_truth"], corpus / entry["file"]
    sizes = Counter(truth["column_sections_mm"])
    if "column_centres_drawing_units" not in truth and sizes:
        columns = [stick for stick in read_drawing([path]).sticks if stick.kind == "column"]
        right = _right_size(columns, sizes)
        return Score(sizes.total(), right, len(columns) - right, right, placed=False)
    known = vocabulary(None)
    columns = [column for plan in survey(open_drawing(path, known), known).plans for column in plan.columns]
    listed = np.reshape(truth.get("column_centres_drawing_units", []), (-1, 2)) * MILLIMETRES[truth["true_unit"]]
    missed = cdist(listed, np.reshape([column.centre for column in columns], (-1, 2))) > TOLERANCE
    found = int((~missed[linear_sum_assignment(missed)]).sum())
    return Score(len(listed), found, len(columns) - found, _right_size(columns, sizes))


def _right_size(columns, sizes):
    def name(section):
        if isinstance(section, Circle):
            return f"D{section.d:g}"
        return "{:g}x{:g}".format(*sorted((section.b, section.h)))

    return (Counter(name(column.section) for column in columns if column.section) & sizes).total()


def drawings(corpus):
    manifest = json.loads((corpus / "manifest.json").read_text(encoding="utf-8"))
    return [entry for entry in manifest if entry["file"].lower().endswith((".dxf", ".dwg"))]


def main(corpus):
    print("| Drawing | Columns listed | Found within 50 mm | False | Right section |\n|---|---|---|---|---|")
    for entry in drawings(corpus):
        result = score(corpus, entry)
        found = result.found if result.placed else f"{result.found} (by section; no centres listed)"
        print(f"| `{Path(entry['file']).name}` | {result.expected} | {found} | {result.false} | {result.right_size} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
