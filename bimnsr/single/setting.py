"""What a member is set in, so that the designers take it for part of a building. None of it is designed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from bimnsr.catalogue import Message
from bimnsr.model.analysis import Analysis, Structure
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.checks import Verdict
from bimnsr.model.findings import Finding, error
from bimnsr.model.forces import Effects, Forces, MemberForces
from bimnsr.model.foundations import Footing
from bimnsr.model.geometry import Outline, Point
from bimnsr.model.materials import Concrete
from bimnsr.model.members import Member
from bimnsr.model.sections import Section
from bimnsr.model.seismic import SystemKind
from bimnsr.nsr10.systems import system
from bimnsr.settings import Settings
from bimnsr.single.element import Element
from bimnsr.single.forces import Given

STOREY = 3000.0
STUB = 1500.0
BEYOND = 3000.0  # that a footing which only holds starters reaches past them


@dataclass(frozen=True)
class Worked:
    """A member with its bars and its verdict, in the `building` that it was designed in.

    `own` are the ids of its parts. The checks of its `neighbours` are not its own. `unchecked` gives, for each
    finding on what was not checked, the checks that are then left out unless they fail even so. Where its neighbours
    are not to be drawn, `shown` is the building without them.
    """

    name: str
    building: Building
    analysis: Analysis
    settings: Settings
    own: tuple[str, ...]
    bars: tuple[Bar, ...]
    verdict: Verdict
    data: tuple[Message, ...]
    unchecked: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    given: Given | None = None
    neighbours: tuple[str, ...] = ()
    shown: Building | None = None


def upright(id: str, x: float, y: float, bottom: float, top: float, section: Section, concrete: Concrete) -> Member:
    return Member(id, "column", (x, y, bottom), (x, y, top), section, concrete)


def hanging(id: str, start: Point, end: Point, section: Section, concrete: Concrete, level: str = "") -> Member:
    """A beam whose top is at its line."""
    drop = (0.0, 0.0, -section.h / 2)
    return Member(id, "beam", start, end, section, concrete, level, start_offset=drop, end_offset=drop, flush=(0, 1))


def footing_under(foot: Point, length: float, thickness: float, concrete: Concrete) -> Footing:
    outline = Outline.box(foot[0] - BEYOND, -BEYOND, foot[0] + length + BEYOND, BEYOND)
    return Footing("(cimiento)", "isolated", outline, foot[2], thickness, concrete, (foot,))


def structure_of(element: Element, building: Building) -> Structure:
    """It tells the designers the grade and Ω0. Its other figures are nil, and reach no output."""
    seismic, site = element.tables.seismic, element.hazard
    ground = (site.aa, site.av, site.fa, site.fv, site.importance) if site else (0.0, 0.0, 0.0, 0.0, 1.0)
    return Structure(
        "S",
        tuple(building.member),
        *ground,
        seismic.dissipation or "DMI",
        seismic.overstrength,
        weight=0.0,
        ta=0.0,
        periods=(),
        r=(1.0, 1.0),
        vs=(0.0, 0.0),
        irregularities=(),
        storeys=(),
        diaphragms=(),
        max_drift_ratio=0.0,
        walls=tuple(wall.id for wall in building.walls),
    )


def analysis_of(
    element: Element, structure: Structure, given: Given | None = None, members: Mapping[str, MemberForces] = {}
) -> Analysis:
    if given is None:
        return Analysis((structure,), Forces((), {}, {}), (), (), Verdict(), element.hazard)
    loading = given.loading
    forces = Forces(loading.cases, members, {})
    return Analysis((structure,), forces, loading.strength, loading.service, Verdict(), element.hazard)


def grade_findings(element: Element, kind: SystemKind) -> Iterator[Finding]:
    grade, site = element.tables.seismic.dissipation, element.hazard
    if grade and site and not system(kind, grade).height_limit(site.zone):
        yield error("element.grade_too_low", grade=grade, town=site.municipality)


def without_joints(element: Element) -> dict[str, tuple[str, ...]]:
    """DMI has no rules for them."""
    return {} if element.tables.seismic.dissipation == "DMI" else {"joints": ()}


def without_earthquake(given: Given, *checks: str) -> dict[str, tuple[str, ...]]:
    return {} if given.has_earthquake else {"earthquake": checks}


def without_crossties(bars: tuple[Bar, ...]) -> tuple[Bar, ...]:
    return tuple(bar for bar in bars if bar.role != "crosstie")


def stated_bars(stated: object) -> tuple[Message]:
    return (Message("element.bars_stated" if stated else "element.bars_chosen"),)


def of_either_sign(effects: Effects, components: Sequence[int]) -> Effects:
    chosen = np.isin(np.arange(6), components)
    return Effects(np.where(chosen, 0.0, effects.centre), np.where(chosen, effects.magnitude, effects.spread))
