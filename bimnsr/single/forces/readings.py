"""The rows of a table that belong to the member, in internal units."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from bimnsr.model.findings import InputError
from bimnsr.settings.table import folded
from bimnsr.single.forces.figures import Dimension, Notation, is_figure, stated_units, unit_size
from bimnsr.single.forces.grids import SPACES, Cell, text_of
from bimnsr.single.forces.headings import COMPONENTS, Header, Heading
from bimnsr.single.forces.keys import ForcesTable

MOST_NAMED = 12
LARGEST = {"force": 1e9, "moment": 1e13, "length": 1e5}  # beyond which a figure can only be a slip
_DIMENSIONS: dict[str, Dimension] = {"p": "force", "vb": "force", "vh": "force"}
_SHARES = {
    0.0: "i bottom foot base start left pie abajo inferior inicio izquierda",
    0.25: "1/4",
    0.5: "2/4 1/2 middle centre center centro medio",
    0.75: "3/4",
    1.0: "j top head end right cabeza arriba superior fin final derecha",
}
_SHARE_OF = {word: share for share, words in _SHARES.items() for word in words.split()}
_BOUND_IN_NAME = re.compile(r"(.+?)[\s_(-]+(m[aá]x|m[ií]n)\)?", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Reading:
    """`step` tells apart the rows of one case, as Max and Min do. A station is a distance `x` or a `share`."""

    case: str
    step: str
    x: float | None
    share: float | None
    values: tuple[float, ...]
    place: str


def matches(name: str, patterns: Sequence[str]) -> bool:
    expressions = (".*".join(map(re.escape, re.split(r"\*+", folded(pattern)))) for pattern in patterns)
    return any(re.fullmatch(expression, folded(name)) for expression in expressions)


def some(names: Sequence[str]) -> str:
    distinct = list(dict.fromkeys(names))
    return ", ".join(distinct[:MOST_NAMED]) + (", …" if len(distinct) > MOST_NAMED else "")


@dataclass(frozen=True)
class Reader:
    header: Header
    components: Mapping[str, Heading]
    keys: ForcesTable

    def readings(self, count: int) -> list[list[Reading]]:
        """For each of `count` members."""
        rows = self._rows
        if self.keys.only:
            for pattern in self.keys.only:
                self._require(pattern, [self._label(row, "case") for row in rows], by_pattern=True)
            rows = [row for row in rows if matches(self._label(row, "case"), self.keys.only)]
        if self.keys.storey:
            self._require(self.keys.storey, [self._label(row, "storey") for row in rows])
            rows = [row for row in rows if folded(self._label(row, "storey")) == folded(self.keys.storey)]
        return [[self._reading(row) for row in own] for own in self._by_member(rows, count)]

    @cached_property
    def _rows(self) -> list[int]:
        """Without blank rows, repeated headings, and the notes under the table."""
        cells, header = self.header.grid.cells, self.header
        repeated = cells[header.row : header.first]
        rows = [n for n in range(header.first, len(cells)) if cells[n] not in repeated and not _is_rule(cells[n])]
        while rows and self._is_note(rows[-1]):
            rows.pop()
        if not rows:
            raise InputError("forces.no_rows", source=header.grid.name)
        named = {heading.column for heading in header.headings}
        for row in rows:
            stray = [n for n, cell in enumerate(cells[row]) if cell != "" and n > min(named) and n not in named]
            if stray or (header.grid.delimiter == SPACES and len(cells[row]) != len(named)):
                raise InputError("forces.stray_cell", place=header.grid.address(row, min(stray, default=0)))
        return rows

    def _is_note(self, row: int) -> bool:
        filled = [cell for cell in self.header.grid.cells[row] if cell != ""]
        return len(filled) == 1 and " " in text_of(filled[0]) and not is_figure(filled[0])

    def _cell(self, row: int, heading: Heading) -> Cell:
        cells = self.header.grid.cells[row]
        return cells[heading.column] if heading.column < len(cells) else ""

    def _label(self, row: int, *tokens: str) -> str:
        return " ".join(filter(None, (text_of(self._cell(row, heading)) for heading in self.header.of(*tokens))))

    def _require(self, name: str, known: Sequence[str], *, by_pattern: bool = False) -> None:
        if not any(matches(each, [name]) if by_pattern else folded(each) == folded(name) for each in set(known)):
            raise InputError("forces.not_in_table", source=self.header.grid.name, name=name, known=some(known) or "-")

    def _by_member(self, rows: list[int], count: int) -> Iterator[list[int]]:
        source, columns = self.header.grid.name, self.header.of("member")
        names = self.keys.member or tuple(map(str, range(1, count + 1)) if count > 1 else [""])
        known = [text_of(self._cell(row, heading)) for heading in columns for row in rows]
        if len(names) != count or (count > 1 and not self.keys.member and set(known) != set(names)):
            raise InputError("forces.which_spans", source=source, count=count, known=some(known) or "-")
        for name in names:
            own, by = rows, columns[:1]
            if name:
                self._require(name, known)
                having = {h: [r for r in rows if folded(text_of(self._cell(r, h))) == folded(name)] for h in columns}
                by = [next(heading for heading in columns if having[heading])]
                own = having[by[0]]
            if len(storeys := dict.fromkeys(self._label(row, "storey") for row in own)) > 1:
                raise InputError("forces.which_storey", source=source, known=some(list(storeys)))
            if len(members := dict.fromkeys(text_of(self._cell(row, h)) for row in own for h in by)) > 1:
                raise InputError("forces.which_member", source=source, known=some(list(members)))
            yield own

    @cached_property
    def _station(self) -> Heading | None:
        filled = (h for h in self.header.of("station", "location") if any(self._cell(r, h) != "" for r in self._rows))
        return next(filled, None)

    @cached_property
    def _notation(self) -> Notation:
        measured = [*self.components.values(), *filter(None, [self._station])]
        return Notation.of((self._cell(row, h) for row in self._rows for h in measured), self.keys.decimal)

    def _reading(self, row: int) -> Reading:
        place = self.header.grid.address(row, self.header.headings[0].column)
        case, step = self._label(row, "case"), folded(self._label(row, "step", "number"))
        if not case and (named := self.header.of("case")):
            raise InputError("forces.empty_cell", place=self.header.grid.address(row, named[0].column))
        if not step and (bound := _BOUND_IN_NAME.fullmatch(case)):
            case, step = bound[1], folded(bound[2])
        x = share = None
        if station := self._station:
            share = _SHARE_OF.get(re.sub(r"\[.*", "", folded(text_of(self._cell(row, station)))))
            x = self._value(row, station, "length") if share is None else None
        values = tuple(
            self._value(row, self.components[name], _DIMENSIONS.get(name, "moment")) if name in self.components else 0.0
            for name in COMPONENTS
        )
        return Reading(case, step, x, share, values, place)

    def _value(self, row: int, heading: Heading, dimension: Dimension) -> float:
        place, cell = self.header.grid.address(row, heading.column), self._cell(row, heading)
        value, unit = self._notation.read(cell, place)
        size = unit_size(unit, dimension) if unit else self._units(heading, dimension) if value else 1.0
        if size is None:
            raise InputError("forces.not_a_number", place=place, typed=cell)
        if abs(value * size) > LARGEST[dimension]:
            raise InputError("forces.too_large", place=place, typed=cell)
        return value * size

    def _units(self, heading: Heading, dimension: Dimension) -> float:
        stated = stated_units(self.keys.units)[dimension] if self.keys.units else None
        size, place = unit_size(heading.unit, dimension) if heading.unit else stated, self.header.place(heading)
        if size is None:
            raise InputError("forces.no_unit", place=place, heading=heading.text)
        if stated and abs(size / stated - 1) > 1e-9:
            raise InputError("forces.units_differ", place=place, unit=heading.unit, stated=self.keys.units)
        return size


def _is_rule(cells: Sequence[Cell]) -> bool:
    """Blank, or only a line of dashes."""
    return all(isinstance(cell, str) and re.fullmatch(r"|[-=:_ ]{3,}", cell) for cell in cells)
