"""A beam of one or several spans, on columns or on girders."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

import numpy as np

from bimnsr.catalogue import Message
from bimnsr.design import beams
from bimnsr.model.building import Building, GridAxis, Level
from bimnsr.model.checks import Verdict
from bimnsr.model.exhibits import Exhibits
from bimnsr.model.findings import Finding, InputError, warning
from bimnsr.model.floors import Slab
from bimnsr.model.foundations import Support
from bimnsr.model.geometry import Outline
from bimnsr.model.materials import Concrete
from bimnsr.model.members import Member
from bimnsr.model.sections import Rect, Section, label
from bimnsr.settings.beam_bars import BarCount, BeamBars
from bimnsr.single import setting
from bimnsr.single.element import Element
from bimnsr.single.forces import Given
from bimnsr.single.forces.ranges import NEAR, Extent
from bimnsr.single.frame_tables import Beam, StatedBeamBars
from bimnsr.single.setting import STOREY, STUB, Worked, hanging, upright

LEVEL = "Viga"
LEAST_CLEAR_SPAN = 300.0
FLOOR_THICKNESS = 100.0
_FLOOR_SIDES = {"none": (), "one_side": (1,), "both_sides": (1, -1)}
_NO_BARS = BarCount(0, None)


def worked(element: Element) -> tuple[Worked, Exhibits]:
    table = element.tables.beam
    assert table
    seats = _seats(table)
    given = element.forces(*_extents(table, seats))
    building = _building(table, seats, element.tables.materials.concrete())
    own = tuple(member.id for member in building.members[: len(table.spans)])
    forces = dict(zip(own, given.members, strict=True))
    analysis = setting.analysis_of(element, setting.structure_of(element, building), given, forces)
    settings = element.settings(beam_bars=(_fixed(table.bars, own),))
    bars, found = beams.reinforce(building, analysis, settings, ())
    bars = bars if table.bars.crossties else setting.without_crossties(bars)
    found += (*_coarse(given, table.spans), *setting.grade_findings(element, "frame"))
    verdict = beams.verify(building, bars, analysis, settings) + Verdict(findings=found)
    unchecked: dict[str, tuple[str, ...]] = {"beam_supports": ("beam.eccentricity",)}
    if table.rests_on == "columns":
        unchecked |= setting.without_joints(element)
        unchecked |= setting.without_earthquake(given, "beam.capacity_shear", "beam.probable_shear")
    if any(table.free_tips):
        unchecked["vertical_earthquake"] = ()
    if given.factored:
        unchecked["deflection"] = ("beam.live_deflection", "beam.long_term_deflection")
    diagrams = {own[0]: beams.capacity_diagram(building, bars, analysis, own[0])}
    made = Worked(table.name, building, analysis, settings, own, bars, verdict, _data(table), unchecked, given)
    return made, Exhibits(beams=diagrams)


def _seats(table: Beam) -> list[Section | None]:
    """At each node."""
    left, right = table.free_tips
    count = len(table.spans) + 1 - left - right
    return [*[None] * left, *table.supports * (count // len(table.supports)), *[None] * right]


def _extents(table: Beam, seats: Sequence[Section | None]) -> Iterator[Extent]:
    for number, (span, ends) in enumerate(zip(table.spans, pairwise(seats), strict=True), 1):
        left, right = (seat.b / 2 if seat else 0.0 for seat in ends)
        if span - left - right < LEAST_CLEAR_SPAN:
            raise InputError("element.no_clear_span", number=number)
        yield Extent(span, left, span - right, span, uniform=False)


def _building(table: Beam, seats: Sequence[Section | None], concrete: Concrete) -> Building:
    xs = list(accumulate(table.spans, initial=0.0))
    names = [table.name] if len(xs) == 2 else [f"{table.name}.{number}" for number in range(1, len(xs))]
    members = [
        hanging(name, (a, 0.0, 0.0), (b, 0.0, 0.0), table.section, concrete, LEVEL)
        for name, (a, b) in zip(names, pairwise(xs), strict=True)
    ]
    held = [(x, seat) for x, seat in zip(xs, seats, strict=True) if seat]
    around = _columns if table.rests_on == "columns" else _girders
    members += [each for number, (x, seat) in enumerate(held, 1) for each in around(number, x, seat, concrete)]
    slabs = tuple(
        Slab(f"(losa {side})", LEVEL, _beside(xs[-1], side), 0.0, FLOOR_THICKNESS, "solid", concrete)
        for side in _FLOOR_SIDES[table.floor]
    )
    ground = tuple(Support(member.start) for member in members if member.start[2] < 0)
    axes = tuple(GridAxis(str(number), (x, -STUB), (x, STUB)) for number, (x, _) in enumerate(held, 1))
    return Building(table.name, (Level(LEVEL, 0.0),), tuple(members), ground, axes, slabs)


def _beside(length: float, side: int) -> Outline:
    return Outline.box(0.0, min(side * STUB, 0.0), length, max(side * STUB, 0.0))


def _columns(number: int, x: float, section: Section, concrete: Concrete) -> list[Member]:
    return [upright(f"(apoyo {number})", x, 0.0, -STOREY, 0.0, section, concrete)]


def _girders(number: int, x: float, section: Section, concrete: Concrete) -> list[Member]:
    """Each spans between two columns of its own."""
    ends, post = [(x, y, 0.0) for y in (-STUB, 0.0, STUB)], Rect(section.b, section.b)
    names = f"(apoyo {number})", f"(apoyo {number}.)"
    girder = [hanging(name, *part, section, concrete, LEVEL) for name, part in zip(names, pairwise(ends), strict=True)]
    return girder + [upright(f"(apoyo {number} {y})", x, y, -STOREY, 0.0, post, concrete) for y in (-STUB, STUB)]


def _fixed(stated: StatedBeamBars, own: tuple[str, ...]) -> BeamBars:
    """A face whose bars are stated gets no others."""
    bars = {key: value for key, value in stated if key != "crossties"}
    for face in ("top", "bottom"):
        bars[f"extra_{face}"] = bars[f"extra_{face}"] or (bars[face] and _NO_BARS)
    return BeamBars.model_construct(members=own, **bars)


def _coarse(given: Given, spans: Sequence[float]) -> Iterator[Finding]:
    if any(np.diff(forces.x).max() > span / 4 + NEAR for forces, span in zip(given.members, spans, strict=True)):
        yield warning("forces.few_stations")


def _data(table: Beam) -> tuple[Message, ...]:
    spans, supports = (" + ".join(f"{span / 1000:g}" for span in table.spans), ", ".join(map(label, table.supports)))
    return (
        Message("element.beam", {"name": table.name, "section": label(table.section), "spans": spans}),
        Message(f"element.beam.on_{table.rests_on}", {"sections": supports}),
        *([Message(f"element.beam.cantilever_{table.cantilever}")] if any(table.free_tips) else []),
        Message(f"element.beam.floor_{table.floor}"),
        *setting.stated_bars(table.bars.model_fields_set),
    )
