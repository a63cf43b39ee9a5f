"""Which plan shows which floor, and how high each floor is.

A structural plan shows the beams of its level and the columns below it. An architect's plan shows what stands on its
level. A single plan, and structural plans that are counted from the ground floor, show a whole storey: what stands on
the level and the beams overhead.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from bimnsr.importers.dxf.files import listed
from bimnsr.importers.dxf.plan import Plan
from bimnsr.importers.dxf.titles import level_name
from bimnsr.model.findings import Finding, InputError, info, warning

USUAL_HEIGHT = 3000.0
MIN_HEIGHT, MAX_HEIGHT = 1800.0, 15_000.0
TALL = 5000.0
GROUND = 600.0  # a floor within this of elevation zero is the ground floor
MAX_STOREYS = 200

Rank = tuple[int, float]
FOUNDATION, NUMBERED, TYPICAL, UNTITLED, ROOF = range(5)


@dataclass(slots=True)
class Floor:
    """The plans that show a level: `decks` its beams and slab, `standing` what stands on it, `footings` its ground."""

    decks: list[Plan] = field(default_factory=list)
    standing: list[Plan] = field(default_factory=list)
    footings: list[Plan] = field(default_factory=list)
    elevation: float | None = None
    rank: Rank = (UNTITLED, 0.0)
    name: str = ""

    @property
    def plans(self) -> list[Plan]:
        return list(dict.fromkeys([*self.footings, *self.decks, *self.standing]))


@dataclass(frozen=True, slots=True)
class Stack:
    """Floors from the base up. `layouts` are plans of columns and axes that are of no floor."""

    floors: list[Floor]
    elevations: list[float]
    layouts: list[Plan]
    findings: list[Finding]


def stack(plans: Sequence[Plan], storeys: Sequence[float] | None) -> Stack:
    layouts = [plan for plan in plans if _is_layout(plan)]
    shown = [plan for plan in plans if plan not in layouts] or [layouts.pop(0)]
    floors, findings = _arranged(shown, overhead=True)
    if storeys and len(floors) - 1 > len(storeys):
        floors, findings = _fewer(shown, len(storeys), len(floors) - 1)
    if storeys and len(floors) - 1 < len(storeys):
        floors = _repeated(floors, len(storeys), findings)
    elif any("typical" in plan.title.says and len(plan.title.floors + plan.elevations) < 2 for plan in shown):
        findings += [warning("drawing.typical_once")] * (not storeys)
    return Stack(floors, _elevations(floors, storeys, findings), layouts, findings)


def check_storeys(storeys: Sequence[float]) -> None:
    if not 0 < len(storeys) <= MAX_STOREYS or not all(MIN_HEIGHT <= height <= MAX_HEIGHT for height in storeys):
        heights = listed(f"{height / 1000:g}" for height in storeys)
        raise InputError("drawing.storeys_absurd", heights=heights, low=MIN_HEIGHT / 1000, high=MAX_HEIGHT / 1000)


def _is_layout(plan: Plan) -> bool:
    return "layout" in plan.title.says and not plan.title.names_level and not plan.beam_strips and not plan.footings


def _is_foundation(plan: Plan) -> bool:
    if "foundation" in plan.title.says:
        return True
    low = not plan.elevations or plan.elevations[0] <= GROUND
    return (
        bool(plan.footings)
        and low
        and not plan.drawing.having("slab", "wall")
        and max(plan.title.floors, default=0) <= 1
    )


def _arranged(plans: Sequence[Plan], overhead: bool) -> tuple[list[Floor], list[Finding]]:
    """With `overhead`, structural plans that are counted from the ground floor show the beams over their floor."""
    findings: list[Finding] = []
    foundations = [plan for plan in plans if _is_foundation(plan)]
    others = [plan for plan in plans if plan not in foundations]
    if not others:
        return [Floor(standing=foundations[:1], footings=foundations, elevation=0.0), Floor()], findings
    floors = _levels(others, findings)
    if _looks_up(floors) and (overhead or len(floors) == 1):
        floors = _raised(floors)
    floors = _on_base(floors, foundations)
    if floors[-1].standing or len(floors) == 1:
        floors.append(Floor(rank=(ROOF, 0.0)))
    return floors, findings


def _levels(plans: Sequence[Plan], findings: list[Finding]) -> list[Floor]:
    """The levels that the plans are titled with, in order. Plans of one level share it."""
    entries = [entry for index, plan in enumerate(plans) for entry in _entries(plan, index)]
    by_file = len({plan.file for plan in plans}) > 1 and len({plan.file for plan in plans}) == len(plans)
    measured = all(entry.elevation is not None for entry in entries) and _spread(entries)
    if measured:
        entries.sort(key=lambda entry: entry.elevation or 0.0)
    elif not by_file:
        entries.sort(key=lambda entry: entry.rank)
        if len(entries) > 1 and (untitled := [e.plans[0].name for e in entries if e.rank[0] == UNTITLED]):
            findings.append(warning("drawing.order_assumed", plans=listed(untitled)))
    floors = [entries[0]]
    for entry in entries[1:]:
        last = floors[-1]
        close = measured and (entry.elevation or 0.0) - (last.elevation or 0.0) < MIN_HEIGHT
        if close or (not measured and entry.rank == last.rank):
            # The structure's elevation prevails over that of the finish.
            if last.elevation is None or (entry.decks and not last.decks and entry.elevation is not None):
                last.elevation = entry.elevation
            last.decks += entry.decks
            last.standing += entry.standing
        else:
            floors += [*_skipped(last, entry, findings), entry]
    return floors


def _spread(entries: Sequence[Floor]) -> bool:
    """Whether the elevations tell the floors apart: a mark is often copied unchanged from plan to plan."""
    return not any(
        abs((a.elevation or 0.0) - (b.elevation or 0.0)) < MIN_HEIGHT
        and a.rank != b.rank
        and bool(a.decks) == bool(b.decks)
        and not (a.plans[0].title.elevations and b.plans[0].title.elevations)
        for index, a in enumerate(entries)
        for b in entries[:index]
    )


def _entries(plan: Plan, index: int) -> list[Floor]:
    title, elevations = plan.title, list(plan.elevations)
    ranks: list[Rank] = [(NUMBERED, float(number)) for number in title.floors]
    if "roof" in title.says:
        ranks = [(ROOF, float(max(title.floors, default=0)))]
    elif "mezzanine" in title.says:
        ranks = [(NUMBERED, 1.5)]
    elif not ranks:
        ranks = [(TYPICAL, 0.0) if "typical" in title.says else (UNTITLED, float(index))]
    if len(elevations) == 2 and len(ranks) > 2:
        step = (elevations[1] - elevations[0]) / (len(ranks) - 1)
        elevations = [elevations[0] + step * count for count in range(len(ranks))]
    is_deck = plan.is_framed or "roof" in title.says
    return [
        Floor(
            decks=[plan] * is_deck,
            standing=[plan] * (not is_deck),
            elevation=elevations[count] if count < len(elevations) else None,
            rank=ranks[count] if count < len(ranks) else (ranks[-1][0], ranks[-1][1] + count / 1000),
            name=level_name(title, plan.vocabulary),
        )
        for count in range(max(len(ranks), len(elevations)))
    ]


def _skipped(below: Floor, above: Floor, findings: list[Finding]) -> list[Floor]:
    """Floors whose numbers no plan bears repeat the one below."""
    numbered = below.rank[0] == above.rank[0] == NUMBERED and below.rank[1] >= 1
    numbers = range(math.floor(below.rank[1]) + 1, math.ceil(above.rank[1])) if numbered else range(0)
    rise = math.inf if below.elevation is None or above.elevation is None else above.elevation - below.elevation
    if not numbers or rise / (len(numbers) + 1) < MIN_HEIGHT:
        return []
    findings.append(warning("drawing.floors_filled", floors=listed(map(str, numbers)), plan=below.plans[0].name))
    return [Floor(list(below.decks), list(below.standing), rank=(NUMBERED, float(number))) for number in numbers]


def _looks_up(floors: Sequence[Floor]) -> bool:
    first = floors[0]
    if not first.decks or first.rank[0] == ROOF:
        return False
    at_ground = first.elevation is not None and first.elevation <= GROUND
    if len(floors) == 1:
        return first.elevation is None or at_ground
    if at_ground:
        # An architect's floors with the beams overhead drawn in: the last of them is not a roof.
        return all(plan.walls and "structural" not in plan.title.says for floor in floors for plan in floor.decks) and (
            floors[-1].rank[0] != ROOF or not any(plan.is_framed for plan in floors[-1].decks)
        )
    return first.elevation is None and first.rank[0] == NUMBERED and first.rank[1] <= 1


def _raised(floors: Sequence[Floor]) -> list[Floor]:
    """Each structural plan stands on its floor, and its beams go to the floor above."""
    raised, lifted = [], list[Plan]()
    for floor in floors:
        if floor.rank[0] != ROOF:
            raised.append(replace(floor, decks=lifted, standing=floor.standing + floor.decks))
            lifted = floor.decks
        elif lifted and any(plan.is_framed for plan in floor.decks):
            raised += [Floor(decks=lifted), floor]
            lifted = []
        else:
            raised.append(replace(floor, decks=lifted + floor.decks))
            lifted = []
    return raised + [Floor(decks=lifted)] * bool(lifted)


def _on_base(floors: list[Floor], foundations: list[Plan]) -> list[Floor]:
    first = floors[0]
    depth = next((plan.elevations[0] for plan in foundations if plan.elevations), None)
    if first.elevation is not None and depth is not None:
        on_ground = first.elevation - depth < MIN_HEIGHT or (not first.decks and first.elevation <= GROUND)
    elif first.elevation is not None:
        on_ground = first.elevation < MIN_HEIGHT or (not first.decks and first.rank <= (NUMBERED, 1.0))
    else:
        on_ground = bool(first.standing) and not (foundations and (NUMBERED, 1.0) < first.rank < (TYPICAL, 0.0))
    if on_ground or (first.standing and not foundations and first.elevation is None):
        return [replace(first, footings=foundations), *floors[1:]]
    name = level_name(foundations[0].title, foundations[0].vocabulary) if foundations else ""
    return [Floor(footings=foundations, elevation=depth, rank=(FOUNDATION, 0.0), name=name), *floors]


def _fewer(plans: Sequence[Plan], wanted: int, found: int) -> tuple[list[Floor], list[Finding]]:
    """Other readings of the plans, for a user who states fewer storeys than the likeliest one gives."""
    titled = [plan for plan in plans if plan.title.names_level] or list(plans)
    for chosen, overhead in ((plans, False), (titled, True), (titled, False)):
        floors, findings = _arranged(chosen, overhead)
        if len(floors) - 1 == wanted:
            left = [plan.name for plan in plans if plan not in chosen]
            return floors, findings + [warning("drawing.untitled_skipped", plans=listed(left))] * bool(left)
    raise InputError("drawing.storeys_too_few", stated=wanted, found=found, plans=listed(plan.name for plan in plans))


def _repeated(floors: list[Floor], wanted: int, findings: list[Finding]) -> list[Floor]:
    """The typical floor, or else the highest that is not the roof, fills the storeys that no plan shows."""
    typical = [i for i, floor in enumerate(floors[:-1]) if any("typical" in p.title.says for p in floor.plans)]
    index = typical[-1] if typical else len(floors) - 2
    model, above = floors[index], floors[index + 1]
    shared = [plan for plan in above.decks if plan in model.standing]
    decks = shared or (model.decks if index else above.decks)
    copies = [Floor(list(decks), list(model.standing)) for _ in range(wanted + 1 - len(floors))]
    names = listed(plan.name for plan in copies[0].plans or model.plans)
    single = len({plan for floor in floors for plan in floor.plans}) == 1
    findings.append((info if single or typical else warning)("drawing.plan_repeated", plans=names, count=len(copies)))
    return [*floors[: index + 1], *copies, *floors[index + 1 :]]


def _elevations(floors: Sequence[Floor], storeys: Sequence[float] | None, findings: list[Finding]) -> list[float]:
    known = {index: floor.elevation for index, floor in enumerate(floors) if floor.elevation is not None}
    if list(known) == [0] and abs(known[0]) <= GROUND:
        known = {}  # a step at the door, and not the level of the building
    if 0 not in known and known and MIN_HEIGHT <= known[min(known)] / min(known) <= MAX_HEIGHT:
        known = {0: 0.0, **known}
    steps = [(known[b] - known[a]) / (b - a) for a, b in pairwise(known)]
    if not all(MIN_HEIGHT <= step <= MAX_HEIGHT for step in steps):
        marks = listed(f"{mark / 1000:+g}" for mark in known.values())
        findings.append(warning("drawing.elevations_absurd", marks=marks))
        known = {}
    if storeys:
        base = known.get(0, 0.0)
        stated = [base + math.fsum(storeys[:count]) for count in range(len(floors))]
        if any(abs(stated[index] - mark) > 1.0 for index, mark in known.items()):
            findings.append(warning("drawing.storeys_override", marks=listed(f"{z / 1000:+g}" for z in known.values())))
        return stated
    if known and max(steps, default=0.0) > TALL:
        findings.append(warning("drawing.storey_tall", height=max(steps) / 1000))
    known = known or {0: 0.0}
    if len(known) < len(floors):
        findings.append(warning("drawing.storeys_assumed", count=len(floors) - len(known), height=USUAL_HEIGHT / 1000))
    return [_between(known, index) for index in range(len(floors))]


def _between(known: dict[int, float], index: int) -> float:
    """Floors between two marked ones share the height equally; those beyond take the usual height."""
    below = max((i for i in known if i <= index), default=min(known))
    above = min((i for i in known if i >= index), default=below)
    step = (known[above] - known[below]) / (above - below) if above > below else USUAL_HEIGHT
    return round(known[below] + step * (index - below), 1)
