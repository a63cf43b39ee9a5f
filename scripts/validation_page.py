"""Write docs/validation.md from the cases in tests/validation/cases. Exits with 1 if a figure disagrees."""

import inspect
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

from tests.validation.figures import Case, Figure, subjects  # noqa: E402

INTRODUCTION = """# Validation

Each figure of bimnsr beside its reference: {figures} figures in {cases} cases, of which {agreeing} agree.
The tests run the same cases. To write this page again, install the `test` and `oracles` extras and run
`python scripts/validation_page.py`.

Figures are in the units of their source. A printed reference is allowed 0.1 % or half of its last digit, whichever is
more, unless its row shows another tolerance. A reference marked *recalculated* comes from an independent calculation on
the source's inputs, where the source has a slip or prints no result. A source *as quoted by* another was not read
itself. Agreement covers these cases and nothing else: it does not replace the engineer's own review.
"""


def percent(share: float) -> str:
    return "< 0.0001 %" if abs(share) < 1e-6 else f"{100 * share:.2g} %" if abs(share) < 0.1 else f"{100 * share:.0f} %"


def row(figure: Figure) -> str:
    ours = figure.ours if figure.reference else round(figure.ours, 3) + 0.0
    difference, tolerance = (percent(figure.difference), percent(figure.tolerance)) if figure.reference else ("", "")
    verdict = "yes" if figure.agrees else "**no**"
    cells = figure.label, figure.unit, f"{ours:.7g}", f"{figure.reference:.7g}", difference, tolerance, verdict
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def section(case: Case, figures: list[Figure]) -> str:
    head = "| Figure | Unit | bimnsr | Reference | Difference | Tolerance | Agrees |\n|---|---|--:|--:|--:|--:|---|"
    note = " ".join((case.function.__doc__ or "").split()) if inspect.isfunction(case.function) else ""
    opening = f"### {case.title}\n\nSource: {case.source.rstrip('.')}. {note}".rstrip()
    return "\n".join([opening, "", head, *map(row, figures), ""])


def main() -> int:
    parts, figures, cases = [], [], 0
    for subject in subjects():
        title = (subject.__doc__ or subject.__name__.rpartition(".")[2].replace("_", " ").capitalize()).splitlines()[0]
        parts.append(f"## {title.rstrip('.')}\n")
        for case in subject.CASES:
            own = case.function()
            parts.append(section(case, own))
            figures += own
            cases += 1
    agreeing = sum(figure.agrees for figure in figures)
    introduction = INTRODUCTION.format(figures=len(figures), cases=cases, agreeing=agreeing)
    (ROOT / "docs" / "validation.md").write_text("\n".join([introduction, *parts]), encoding="utf-8", newline="\n")
    print(f"{agreeing} of {len(figures)} figures agree")
    return int(agreeing < len(figures))


if __name__ == "__main__":
    sys.exit(main())
