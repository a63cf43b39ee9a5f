"""The cells of a table, from a text, a workbook or a list of rows."""

import csv
import io
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from bimnsr.model.findings import InputError
from bimnsr.text_files import MAX_TEXT_BYTES, decode, read_bytes

Cell = str | float

DELIMITERS = "\t;,|"
SPACES = " "
MOST_COLUMNS = 64
MOST_ROWS = 500_000
MOST_UNPACKED = 400_000_000
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Grid:
    """One way of reading a source. `delimiter` is empty where the cells came apart."""

    source: str
    cells: Sequence[Sequence[Cell]]
    delimiter: str = ""
    sheet: str = ""

    def address(self, row: int, column: int) -> str:
        """As a spreadsheet names it."""
        letters = (chr(64 + column // 26) if column >= 26 else "") + chr(65 + column % 26)
        return f"{self.name} {letters}{row + 1}"

    @property
    def name(self) -> str:
        return f"{self.source} [{self.sheet}]" if self.sheet else self.source


class _Rows(Grid):
    def address(self, row: int, column: int) -> str:
        return f"{self.source}[{row}].{self.cells[0][column]}" if row else self.source


def of_rows(rows: Sequence[Mapping[str, Cell]], source: str) -> Grid:
    headings = list(dict.fromkeys(key for row in rows for key in row))
    return _Rows(source, [headings, *([row.get(key, "") for key in headings] for row in rows)])


def of_text(text: str, source: str) -> Iterator[Grid]:
    """With each delimiter that it has. The headings tell which is the right one."""
    text = unicodedata.normalize("NFC", text).replace("\0", "")
    for delimiter in (delimiter for delimiter in DELIMITERS if delimiter in text):
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            yield Grid(source, [[cell.strip() for cell in row] for row in reader], delimiter)
        except csv.Error:
            continue
    yield Grid(source, [line.split() for line in text.split("\n")], SPACES)


def of_file(path: Path) -> Iterator[Grid]:
    data = read_bytes(path, MAX_TEXT_BYTES)
    if data.startswith(_OLD_EXCEL):
        raise InputError("forces.not_a_workbook", path=path)
    return iter(_sheets(data, path)) if data.startswith(_ZIP) else of_text(decode(data), path.name)


def _sheets(data: bytes, path: Path) -> list[Grid]:
    import openpyxl  # it is slow to load

    try:
        if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist()) > MOST_UNPACKED:
            raise InputError("file.too_large", path=path, megabytes=MOST_UNPACKED // 1_000_000)
        with warnings.catch_warnings(action="ignore"):
            grids = []
            for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
                rows = sheet.iter_rows(1, MOST_ROWS + 1, 1, MOST_COLUMNS, values_only=True)
                cells = [[_cell(value) for value in row] for row in islice(rows, MOST_ROWS + 1)]
                if len(cells) > MOST_ROWS:
                    raise InputError("forces.too_long", path=path, most=MOST_ROWS)
                grids.append(Grid(path.name, cells, sheet=sheet.title))
            return grids
    except InputError:
        raise
    except Exception:  # a damaged workbook raises whatever its zip and XML readers do
        raise InputError("forces.not_a_workbook", path=path) from None


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else unicodedata.normalize("NFC", str(value)).strip()


def text_of(cell: Cell) -> str:
    """A name that a spreadsheet took for a number is that number as it was typed."""
    return " ".join(cell.split()) if isinstance(cell, str) else f"{cell:.15g}"
