"""What every detail is drawn from, and what it hands back."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from bimnsr.exporters.drawing.figures import Figure, batches, beside, stacked
from bimnsr.exporters.drawing.tables import Table
from bimnsr.model.bars import Bar
from bimnsr.model.beam_lines import BeamLine, beam_lines
from bimnsr.model.building import Building
from bimnsr.model.design import Design, ElementType
from bimnsr.model.geometry import Point2
from bimnsr.model.members import Member
from bimnsr.model.stacks import ColumnStack, column_stacks
from bimnsr.settings import Settings

MOST_CLAUSES = 8


@dataclass(frozen=True, slots=True)
class Detail:
    """One thing to put on a sheet. Its `subject` goes in the sheet's title and its `name` in the index.

    `bars` are those that it calls for, in every element that it stands for; no other detail has them.
    The first thing drawn in a `plan` is in the building's own coordinates. An `optional` one is not worth a sheet.
    """

    subject: str
    name: str
    figure: Figure
    bars: tuple[Bar, ...] = ()
    plan: bool = False
    optional: bool = False


@dataclass(frozen=True)
class Job:
    """`room` is the width and height of the largest figure that a sheet takes."""

    design: Design
    settings: Settings
    room: Point2

    @property
    def building(self) -> Building:
        return self.design.building

    @cached_property
    def lines(self) -> dict[str, BeamLine]:
        return {line.id: line for line in beam_lines(self.building)}

    @cached_property
    def stacks(self) -> dict[str, ColumnStack]:
        return {stack.id: stack for stack in column_stacks(self.building)}

    def types(self, kind: str) -> list[ElementType]:
        return [element_type for element_type in self.design.types if element_type.kind == kind]

    def mark(self, element: str) -> str:
        return self.design.type_of[element].mark if element in self.design.type_of else element

    def level_of(self, member: Member) -> str:
        """The nearest, for a member that names none of the building's."""
        named = any(level.name == member.level for level in self.building.levels)
        return member.level if named else self.building.level_near(member.end[2]).name

    def bars_in(self, elements: Iterable[str]) -> list[Bar]:
        return [bar for element in elements for bar in self.design.bars_of.get(element, ())]

    def failure(self, elements: Iterable[str]) -> str:
        """What to say under a detail whose elements fail, or nothing."""
        clauses = sorted({clause for element in elements for clause in self._failing.get(element, ())})
        shown = ", ".join(clauses[:MOST_CLAUSES]) + ("…" if len(clauses) > MOST_CLAUSES else "")
        return f"NO CUMPLE: {shown}" if clauses else ""

    def tables(self, subject: str, table: Table) -> list[Detail]:
        return [Detail(subject, "", part.figure()) for part in table.split(self.room[1])] if table.rows else []

    def gathered(self, main: Figure, parts: Sequence[Figure], gap: float = 7.0) -> list[Figure]:
        """The parts beside the main figure if they fit there, or else under it. The rest follow in further figures."""
        if not parts:
            return [main]
        columns = [stacked(group, gap, 0.5) for group in batches(parts, main.height, gap, upright=True)]
        if (wide := beside([main, *columns], gap, 1.0)).fits(self.room):
            return [wide]
        widest = min(max(main.width, self.room[0] / 2), self.room[0])
        rows = [beside(group, gap) for group in batches(parts, widest, gap)]
        return [stacked(group, gap) for group in batches([main, *rows], self.room[1], gap, upright=True)]

    @cached_property
    def _failing(self) -> dict[str, set[str]]:
        failing: dict[str, set[str]] = {}
        for check in self.design.checks:
            if not check.ok:
                failing.setdefault(check.member, set()).add(check.clause)
        return failing
