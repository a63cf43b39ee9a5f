"""A report as a list of plain blocks, each of a `kind` that the template knows how to set."""

import re
import tomllib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from bimnsr.exporters.drawing.figures import Figure
from bimnsr.exporters.drawing.svg import svg

Fact = tuple[str, str]

LEAST_GROUP = 4  # lines of a listing between two rules
_FIXED_SPACES = "\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}"
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=%|m\b|mm\b|m²|k[Ng]|MPa)")


def clean(text: str) -> str:
    """One line, without the control characters that a name may bring."""
    return text if text.isprintable() else "".join(c if c.isprintable() or c in _FIXED_SPACES else " " for c in text)


@dataclass(frozen=True, slots=True)
class Row:
    """A row that is `bad` is printed in red, and one that is `strong` in bold."""

    cells: Sequence[str]
    bad: bool = False
    strong: bool = False


@cache
def prose() -> dict[str, Any]:
    folder = Path(__file__).with_name("prose")
    files = (tomllib.loads(path.read_text(encoding="utf-8")) for path in sorted(folder.glob("*.toml")))
    return {f"{table}.{key}": text for file in files for table, texts in file.items() for key, text in texts.items()}


def worded(key: str, /, **values: object) -> str:
    template: str = prose()[key]
    return template.format_map(values)


@dataclass
class Document:
    title: str
    blocks: list[dict[str, object]] = field(default_factory=list)

    def add(self, kind: str, **content: object) -> None:
        self.blocks.append({"kind": kind, **content})

    def heading(self, text: str, level: int = 2, key: str = "") -> None:
        """The review table finds a heading's page by its `key`."""
        self.add("heading", text=clean(text), level=level, key=key)

    def chapter(self, text: str, key: str) -> None:
        self.heading(text, 1, key)

    def say(self, key: str, /, **values: object) -> None:
        """The paragraphs of an entry of the prose."""
        for template in prose()[key].split("\n\n"):
            self.text(template.format_map(values))

    def text(self, text: str) -> None:
        self.add("text", text=_BEFORE_UNIT.sub("\N{NO-BREAK SPACE}", clean(text)))

    def alert(self, text: str) -> None:
        self.add("alert", text=clean(text))

    def bullets(self, items: Iterable[str]) -> None:
        if texts := [clean(item) for item in items]:
            self.add("bullets", items=texts)

    def table(self, caption: str, head: Sequence[str], align: str, rows: Iterable[Row | Sequence[str]]) -> None:
        """`align` has a letter for each column: `l`, `c` or `r`, or `w` for text that takes the spare width."""
        body = [row if isinstance(row, Row) else Row(row) for row in rows]
        if body:
            self.add(
                "table",
                caption=clean(caption),
                head=[clean(title) for title in head],
                align=list(align),
                cells=[clean(cell) for row in body for cell in row.cells],
                bad=[row.bad for row in body],
                strong=[row.strong for row in body],
            )

    def facts(self, caption: str, facts: Iterable[Fact]) -> None:
        self.table(caption, ("Concepto", "Valor"), "ww", [fact for fact in facts if fact[1]])

    def figure(self, figure: Figure, caption: str) -> None:
        self.add("figure", svg=svg(figure), width=figure.width, caption=clean(caption))

    def listing(self, head: Sequence[str], align: str, rows: Sequence[Row]) -> None:
        """A long table in a fixed-width type, which is set many times faster than one of cells."""
        lines = [[clean(cell) for cell in cells] for cells in (head, *(row.cells for row in rows))]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        laid = [
            "  ".join(c.rjust(w) if a == "r" else c.ljust(w) for c, w, a in zip(cells, widths, align, strict=True))
            for cells in lines
        ]
        groups: list[list[tuple[str, bool]]] = [[]]
        for line, row, above in zip(laid[1:], rows, [rows[0], *rows], strict=False):
            if len(groups[-1]) >= LEAST_GROUP and row.cells[0] not in ("", above.cells[0]):
                groups.append([])
            groups[-1].append((line.rstrip(), row.bad))
        self.add("listing", head=laid[0], groups=groups, letters=len(laid[0]))
