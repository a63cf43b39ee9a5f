"""The bars of every column: each stack is cut into runs, and stacks that come out nearly equal are made equal."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from bimnsr.design.columns.beam_moments import Sways, lightly_loaded_top, sways
from bimnsr.design.columns.demands import Demands, Loading
from bimnsr.design.columns.reinforcing.cages import Cage, Cages
from bimnsr.design.columns.reinforcing.fixed_bars import NOTHING_FIXED, fixed_bars
from bimnsr.design.columns.reinforcing.lanes import Lanes, crowding
from bimnsr.design.columns.reinforcing.layouts import has_room
from bimnsr.design.columns.reinforcing.needs import Ends, Need, Office
from bimnsr.design.columns.reinforcing.runs import can_hold, choose_run, weight, with_hoops
from bimnsr.design.columns.reinforcing.transitions import crank_limit, routes
from bimnsr.design.columns.storeys import Column, ColumnStorey, columns_of
from bimnsr.model.analysis import Analysis
from bimnsr.model.building import Building
from bimnsr.model.findings import info
from bimnsr.model.forces import Strengths
from bimnsr.model.geometry import Array
from bimnsr.model.sections import Rect, area
from bimnsr.settings import Settings
from bimnsr.settings.column_bars import ColumnBars

LIKENESS = 1.2  # a stack takes another's bars if that costs no more than this
NEARLY_AS_LOADED = 0.88  # of another stack's stresses, above which its bars are tried before any are chosen

Stack = tuple[Cage, ...]


@dataclass(frozen=True, slots=True, eq=False)
class _Pattern:
    """The bars chosen for one stack, with its stresses and with how much they crowded its beams."""

    stack: Stack
    stresses: Array
    crowding: float

    def suits(self, column: Column, needs: list[Need], stresses: Array, office: Office) -> bool:
        """Whether an equal stack is nearly as loaded, and passes with these bars without closing more lanes."""
        return (
            bool(stresses.sum() >= NEARLY_AS_LOADED * self.stresses.sum())
            and _crowding(self.stack, needs) <= self.crowding
            and _is_one_run(self.stack, needs)
            and _serves(self.stack, self.stack, column, needs, office)
        )


def _crowding(stack: Stack, needs: list[Need]) -> float:
    return round(sum(crowding(cage.layout, need.ways) for cage, need in zip(stack, needs, strict=True)), 6)


def _is_one_run(stack: Stack, needs: list[Need]) -> bool:
    runs_on = all(_can_run_on(lower.storey, upper.storey) for lower, upper in pairwise(needs))
    return runs_on and len({cage.layout.gaps for cage in stack}) == 1


def choose_cages(building: Building, analysis: Analysis, settings: Settings, beam_strengths: Strengths) -> Cages:
    """Where no bars can make a column pass, it gets those that come nearest."""
    office, fixed = _office(settings, beam_strengths), fixed_bars(building, settings.column_bars)
    forces = Loading(analysis, settings)
    columns = columns_of(building, analysis)
    roomy = [c for c in columns if all(has_room(storey.member.section, office.cover) for storey in c.storeys)]
    loaded = [(column, [forces.on(storey) for storey in column.storeys]) for column in roomy]
    lanes = Lanes(building, (storey for column in roomy for storey in column.storeys), office.cover)
    families: dict[Hashable, list[tuple[Column, list[Need], Stack]]] = {}
    patterns: dict[Hashable, list[_Pattern]] = {}
    # Those with the least choice go first, and the others keep to their lanes and, where they can, to their bars.
    for column, demands in sorted(loaded, key=lambda pair: (_movable(pair[0]), -_stresses(*pair).max().round(2))):
        needs, stresses = _needs(column, demands, fixed, beam_strengths, lanes), _stresses(column, demands)
        family, known = families.setdefault(key := _geometry(needs), []), patterns.setdefault(key, [])
        stack = next((one.stack for one in reversed(known) if one.suits(column, needs, stresses, office)), None)
        if stack is None:
            others = dict.fromkeys(one.stack for one in known)
            stack = _like_another(others, _choose_stack(column, needs, office), column, needs, office)
            known.append(_Pattern(stack, stresses, _crowding(stack, needs)))
        family.append((column, needs, stack))
        for storey, cage in zip(column.storeys, stack, strict=True):
            lanes.take(storey, cage.layout)
    chosen = {id: stack for family in families.values() for id, stack in _with_fewer_types(family, office)}
    findings = (info("column_bars.fixed", count=len(fixed)).about(members=fixed),) if fixed else ()
    return Cages(tuple((column, chosen.get(column.storeys[0].member.id)) for column in columns), findings)


def _office(settings: Settings, beam_strengths: Strengths) -> Office:
    habits = settings.detailing
    return Office(
        sizes=tuple(sorted(set(habits.column_bars), key=lambda size: size.area)),
        hoops=tuple(sorted(set(habits.hoop_bars), key=lambda size: size.area)),
        cover=habits.cover,
        fy=settings.materials.fy,
        aggregate=settings.materials.aggregate,
        spacing_step=habits.spacing_step,
        longest_bar=max(habits.stock_lengths),
        beam_strengths=beam_strengths,
        keeps_footings=settings.sizing.mode == "keep",
    )


def _movable(column: Column) -> bool:
    return isinstance(column.storeys[0].member.section, Rect)


def _stresses(column: Column, demands: list[Demands]) -> Array:
    """A measure of the steel that each storey needs: a stress, from its moments and its load."""
    stresses = []
    for storey, forces in zip(column.storeys, demands, strict=True):
        section, (axial, mz, my) = storey.member.section, abs(forces.points).T
        stresses.append((axial / 6 + mz / section.b + my / section.h).max() / area(section))
    return np.array(stresses)


def _needs(
    column: Column, demands: list[Demands], fixed: dict[str, ColumnBars], strengths: Strengths, lanes: Lanes
) -> list[Need]:
    at_joints: list[Sways | None] = [None]
    for storey, forces in zip(column.storeys, demands, strict=True):
        exempt = storey.structure.dissipation == "DMI" or storey.leaning or lightly_loaded_top(storey, forces)
        found = None if exempt else sways(storey, strengths)
        at_joints.append(found if found and len(found.moments) else None)
    return [
        Need(storey, forces, fixed.get(storey.member.id, NOTHING_FIXED), ends, lanes.ways(storey))
        for storey, forces, ends in zip(column.storeys, demands, pairwise(at_joints), strict=True)
    ]


def _choose_stack(column: Column, needs: list[Need], office: Office) -> Stack:
    cuts = [0, *(i for i in range(1, len(needs)) if not _can_run_on(needs[i - 1].storey, needs[i].storey)), len(needs)]
    cages = [cage for first, last in pairwise(cuts) for cage in _choose_between(column, needs, first, last, office)[0]]
    return _with_continuing_sizes(needs, cages, office)


def _choose_between(column: Column, needs: list[Need], first: int, last: int, office: Office) -> tuple[Stack, float]:
    """One run if that serves; otherwise two, parted at a change of section."""
    run = needs[first:last]
    choice = choose_run(run, _ends(column, needs, first, last, office), office)
    changes = [i for i in range(first + 1, last) if needs[i - 1].kind != needs[i].kind]
    if choice and (choice.excess <= 1 or not changes):
        return choice.cages, choice.excess
    cut = changes[len(changes) // 2]
    lower, below = _choose_between(column, needs, first, cut, office)
    upper, above = _choose_between(column, needs, cut, last, office)
    if choice and choice.excess <= max(below, above):
        return choice.cages, choice.excess
    return lower + upper, max(below, above)


def _ends(column: Column, needs: list[Need], first: int, last: int, office: Office) -> Ends:
    """Where two runs meet, each takes the beams' moments in proportion to its section modulus."""

    def share(own: int, other: int) -> float:
        if not 0 <= other < len(needs):
            return 1.0
        mine, theirs = (area(needs[i].storey.member.section) ** 1.5 for i in (own, other))
        return mine / (mine + theirs)

    return Ends(column, needs[first:last], (share(first, first - 1), share(last - 1, last)), office)


def _can_run_on(lower: ColumnStorey, upper: ColumnStorey) -> bool:
    """Whether each corner of the lower section is within a crank of the same corner of the upper."""
    if type(lower.member.section) is not type(upper.member.section):
        return False
    below, above = lower.member.body_corners[1], upper.member.body_corners[0]
    return float((((below - above) ** 2).sum(axis=1)).max()) <= (crank_limit(lower, upper) - 1) ** 2


def _with_continuing_sizes(needs: list[Need], cages: list[Cage], office: Office) -> Stack:
    """Where two runs meet, both take the larger size if they can hold it and bars can then go on; else dowels do."""
    for i in range(1, len(cages)):
        lower, upper = cages[i - 1], cages[i]
        if lower.head == upper.foot:
            continue
        size = max(lower.head, upper.foot, key=lambda size: size.area)
        pairs = [(needs[i - 1], replace(lower, head=size)), (needs[i], replace(upper, foot=size))]
        joined = routes(needs[i - 1].storey, pairs[0][1], needs[i].storey, pairs[1][1], office.fy)
        if any(route.source is not None for route in joined) and all(can_hold(*pair, office) for pair in pairs):
            cages[i - 1 : i + 1] = [with_hoops(*pair, office)[0] for pair in pairs]
    return tuple(cages)


def _geometry(needs: Sequence[Need]) -> Hashable:
    base = needs[0].storey.member.start[2]
    return tuple(
        (need.kind, need.fixed, s.member.concrete.fc, round(s.foot - base), round(s.head - base), s.grade, s.confined)
        for need in needs
        for s in [need.storey]
    )


def _with_fewer_types(family: list[tuple[Column, list[Need], Stack]], office: Office) -> Iterator[tuple[str, Stack]]:
    """Each stack, by the id of its lowest column, with commoner bars than its own if those stand in the same rows."""
    count = Counter(stack for _, _, stack in family)

    def rows(stack: Stack) -> list[Hashable]:
        return [(cage.layout.gaps, cage.layout.shifts) for cage in stack]

    for column, needs, own in family:
        commoner = [stack for stack in count if count[stack] > count[own] and rows(stack) == rows(own)]
        yield column.storeys[0].member.id, _like_another(commoner, own, column, needs, office)


def _like_another(known: Iterable[Stack], own: Stack, column: Column, needs: list[Need], office: Office) -> Stack:
    """The bars of an equal stack that serve this one and are not much heavier than its own would be; else its own."""

    def weighed(stack: Stack) -> float:
        return sum(weight(need, cage, office) for need, cage in zip(needs, stack, strict=True))

    near = (stack for stack in sorted(known, key=weighed) if weighed(stack) <= LIKENESS * weighed(own))
    return next((stack for stack in near if stack == own or _serves(stack, own, column, needs, office)), own)


def _serves(other: Stack, own: Stack, column: Column, needs: list[Need], office: Office) -> bool:
    layouts, sizes = [cage.layout for cage in other], [other[0].foot, *(cage.head for cage in other)]
    if not _is_one_run(other, needs):
        strong = all((a.layout, a.foot, a.head) == (b.layout, b.foot, b.head) for a, b in zip(other, own, strict=True))
    else:
        ends = _ends(column, needs, 0, len(needs), office)
        ratios = {size: ends.ratios(layouts, size) for size in dict.fromkeys(sizes)}
        strong = all(ratios[size][joint] <= 1 for joint, size in enumerate(sizes))
    return strong and all(_hoops_serve(need, cage, office) for need, cage in zip(needs, other, strict=True))


def _hoops_serve(need: Need, cage: Cage, office: Office) -> bool:
    needed, short = with_hoops(need, cage, office)
    return short <= 1 and cage.end_spacing <= needed.end_spacing and cage.middle_spacing <= needed.middle_spacing
