"""Rows of a worksheet. Text is always written as text, so that no name can become a formula."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from bimnsr.exporters.drawing.fonts import printable

WHOLE, ONE, TWO, THREE, SHARE = "#,##0", "#,##0.0", "#,##0.00", "0.000", "0.0%"
NAVY = "#1f3a5f"
LETTER = 1

_LOOKS: dict[str, dict[str, object]] = {
    "plain": {"bottom": 1, "bottom_color": "#d0d0d0"},
    "head": {"bold": True, "font_color": "white", "bg_color": NAVY, "text_wrap": True, "align": "center"},
    "total": {"bold": True, "top": 1, "bg_color": "#e8edf4"},
    "input": {"font_color": "#0000ff", "bg_color": "#fffbe6", "bottom": 1, "bottom_color": "#d0d0d0"},
    "title": {"bold": True, "font_size": 13, "font_color": NAVY},
    "note": {"italic": True, "font_color": "#555555"},
    "alarm": {"bold": True, "font_color": "#c00000"},
}


@dataclass(frozen=True, slots=True)
class Number:
    """With a `formula`, `value` is what a reader shows until it recalculates. `{r}` stands for the cell's own row."""

    value: float
    form: str = WHOLE
    formula: str = ""
    editable: bool = False


Cell = str | Number


class Book:
    def __init__(self, workbook: Any, title: str, alarm: str) -> None:
        self.workbook, self.title, self.alarm = workbook, title, alarm
        self._formats: dict[tuple[str, str], Any] = {}

    def format(self, look: str, form: str = "General") -> Any:
        if (look, form) not in self._formats:
            common = {"font_name": "Arial", "font_size": 10, "valign": "vcenter", "num_format": form}
            common |= {"indent": 1} if form == "General" and look in ("plain", "total") else {}
            self._formats[look, form] = self.workbook.add_format(common | _LOOKS[look])
        return self._formats[look, form]


class Page:
    """A worksheet that is filled downward. `row` is the number of the next row, from 1."""

    def __init__(self, book: Book, name: str, heading: str, widths: Sequence[float]) -> None:
        self.book, self.sheet, self.row = book, book.workbook.add_worksheet(name), 1
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)
        self.sheet.hide_gridlines(2)
        self.sheet.set_paper(LETTER)
        self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 0)
        self.sheet.set_footer("&L&A&RPágina &P de &N")
        self.write([f"{heading} · {book.title}"], "title")
        self.write([book.alarm], "alarm")

    def write(self, cells: Iterable[Cell], look: str = "plain") -> None:
        for column, cell in enumerate(cells):
            at = (self.row - 1, column)
            if isinstance(cell, str):
                self.sheet.write_string(*at, _text(cell), self.book.format(look))
            elif cell.formula:
                formula = cell.formula.replace("{r}", str(self.row))
                self.sheet.write_formula(*at, formula, self.book.format(look, cell.form), cell.value)
            else:
                self.sheet.write_number(
                    *at, cell.value, self.book.format("input" if cell.editable else look, cell.form)
                )
        self.row += 1

    def head(self, *titles: str) -> None:
        self.sheet.set_row(self.row - 1, 30)
        self.write(titles, "head")

    def table(self, head: Sequence[str], rows: Sequence[Sequence[Cell]], summed: Iterable[int]) -> int:
        """With a last row that adds up the `summed` columns, whose number is returned."""
        self.head(*head)
        first, totals = self.row, list[Cell](["Total", *[""] * (len(head) - 1)])
        for row in rows:
            self.write(row)
        for column in summed:
            cells = [cell for row in rows if isinstance(cell := row[column], Number)]
            formula = f"=SUM({letter(column)}{first}:{letter(column)}{self.row - 1})" if rows else ""
            totals[column] = Number(sum(cell.value for cell in cells), cells[0].form if cells else WHOLE, formula)
        self.write(totals, "total")
        return self.row - 1

    def heading(self, text: str) -> None:
        self.row += 1
        self.write([text], "title")

    def notes(self, *texts: str) -> None:
        self.row += 1
        for text in texts:
            self.write([text], "note")


def letter(column: int) -> str:
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def _text(text: str) -> str:
    """XlsxWriter would take a text between these tags for the XML of a rich string."""
    return printable(text) + (" " if text.startswith("<r>") and text.endswith("</r>") else "")
