"""What asks the groups to grow: estimates that need no bars, or the failures of a whole design."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

from bimnsr.catalogue import Message
from bimnsr.design import beams, columns, joints
from bimnsr.design.sizing.frames import STEP, B, Frames, H
from bimnsr.design.trial import Trial
from bimnsr.model.analysis import Analysis
from bimnsr.model.building import Building
from bimnsr.model.checks import Check
from bimnsr.model.geometry import Point
from bimnsr.model.members import Member
from bimnsr.model.walls import IN_LINE, Wall
from bimnsr.settings import Settings

AXES = {"b": (B,), "h": (H,), "both": (B, H)}
FIT, SUPPORT = "fit", "support"
ACROSS = 0.5  # the sine of the least angle at which a beam meets the face of a wall
ONE_STEP = 1.1  # the ratio given to a need whose own says nothing of how much growth it takes
BOTH_SIDES = 1.16  # a ratio at which both sides of a column take a step
NO_MEASURE = 3.0  # a wall that fails by more lacks something other than thickness in proportion
BLOCKED = 1.3  # hooks that fall shorter than this do not lack room, but are stopped by other bars
# A beam whose bars find no place in a support fails these too, whatever its depth.
_CONSEQUENCES = {"beam.negative_moment", "beam.positive_moment", "beam.cut_off"}
_OF_THE_HOOKS = {"beam.anchorage", "beam.negative_moment", "beam.positive_moment"}
_OF_THE_CONCRETE = {"beam.eccentricity", "beam.overhang", "beam.clear_span", "beam.concrete", "joint.floor_concrete"}
_OF_THE_FRAME = ("beam.", "column.", "joint.")

Spot = tuple[str, Point]  # a member, and a place on it


@dataclass(frozen=True, slots=True)
class Need:
    """What asks a group to grow. `cause` tells one need from another, and `reason` is for the reader."""

    group: int
    axes: tuple[int, ...]
    ratio: float
    cause: str
    reason: Message


def estimated_needs(frames: Frames, building: Building, analysis: Analysis, settings: Settings) -> list[Need]:
    """Where nothing at the head of a column may grow, as when sections are kept, only the free beams are judged."""
    free = frames.free_group_of
    if not any(member.id in free for column in building.columns for member in building.at_node[column.end]):
        return _worst(frames, beams.estimate(building, analysis, settings, free)[0])
    checks, strengths = beams.estimate(building, analysis, settings)
    checks += columns.estimate(building, analysis, settings, strengths)
    return _worst(frames, checks + joints.estimate(building, analysis, strengths))


def found_needs(frames: Frames, tried: Trial) -> list[Need]:
    """A group that no check asks to grow needs room if its bars clash, or fail a check that names no side."""
    failing = [check for check in tried.verdict.failing if check.id.startswith(_OF_THE_FRAME)]
    short = [check for check in failing if check.id == "beam.anchorage"]
    stopped = beams.crowded(tried.reinforced.findings) | {check.member for check in short if check.ratio > BLOCKED}
    places, unanchored = {check.place for check in short if check.member in stopped}, {c.member for c in short}
    held_back = {c: _held_back(frames, tried, c, stopped) for c in failing if c.id == "joint.far_side"}
    causes = [
        check
        for check in failing
        if not held_back.get(check)
        and not (check.id in _CONSEQUENCES and check.member in stopped | unanchored)
        and not (check.id == "beam.anchorage_room" and check.place in places)
    ]
    needs = [_tempered(need) for need in _worst(frames, causes)] + _wall_needs(frames, tried)
    pinched = _pinched(frames, tried, [(c.member, c.place) for c in short if c.member in stopped and c.place])
    needs += support_needs(frames, pinched)
    widened = stopped - {member for member, _ in pinched}
    # What else the columns need waits for their seats, or those above would grow too and go on overhanging.
    if unseated := [need for need in needs if need.cause == "column.seat"]:
        return unseated + [need for need in needs if not frames.groups[need.group].column]
    crowded: list[tuple[str, ...]] = [(check.member,) for check in failing if check.member in widened]
    crowded += [(beam,) for some in held_back.values() for beam in some if beam in widened]
    crowded += [(check.member,) for check in failing if _of_the_bars(check) and check.member not in unanchored]
    crowded += [(check.member,) for check in tried.placing.failing if check.id == "bars.cover"]
    crowded += [finding.members for finding in tried.errors if finding.place]
    growing, counts = {need.group for need in needs}, Counter[int]()
    for members in crowded:
        groups = [group for member in members if (group := frames.free_group_of.get(member)) is not None]
        if groups and growing.isdisjoint(groups):
            counts[min(groups, key=lambda group: (frames.groups[group].wall, frames.groups[group].column))] += 1
    sides = {False: (B,), True: (B, H)}
    return needs + [
        Need(group, sides[frames.groups[group].column], 1 + count / 1e3, FIT, Message("sizing.fit"))
        for group, count in counts.items()
    ]


def _wall_needs(frames: Frames, tried: Trial) -> list[Need]:
    walls = {wall.id for wall in frames.drawn.walls}
    needs = _worst(frames, (check for check in tried.verdict.failing if check.member in walls))
    return [replace(need, axes=(B,), ratio=ONE_STEP if need.ratio > NO_MEASURE else need.ratio) for need in needs]


def failing_beams(frames: Frames, tried: Trial) -> dict[int, list[Spot]]:
    """Where the bars of beams are too weak, unanchored or clashing, by the beam's group."""
    spots = [(check.member, check.place) for check in tried.verdict.failing if check.id in _OF_THE_HOOKS]
    spots += [(member, finding.place) for finding in tried.errors for member in finding.members]
    found: dict[int, list[Spot]] = {}
    for member, place in spots:
        if place and (group := frames.free_group_of.get(member)) is not None and frames.groups[group].kind == "beam":
            found.setdefault(group, []).append((member, place))
    return found


def support_needs(frames: Frames, spots: Iterable[Spot]) -> list[Need]:
    """A larger column or a thicker wall at the end where each beam fails, for when a larger beam has not helped."""
    groups: dict[int, None] = {}
    for member, place in spots:
        beam = frames.drawn.member[member]
        node = _nearer_end(beam, place)
        holding = [column.id for column in _holding(frames.drawn, beam, node)]
        holding = holding or [wall.id for wall in frames.drawn.walls if _ends_on_face(beam, node, wall)]
        groups |= {frames.free_group_of[one]: None for one in holding if one in frames.free_group_of}
    return [Need(group, (B, H), BOTH_SIDES, SUPPORT, Message("sizing.fit")) for group in groups]


def _held_back(frames: Frames, tried: Trial, check: Check, stopped: set[str]) -> list[str]:
    """The beams of a joint whose hooks stand behind each other. More lanes bring them forward; a longer column not."""
    building = tried.reinforced.building
    column = building.member[check.member]
    widest = min(column.section.b - 2 * STEP, column.section.h - 2 * STEP, frames.limits.max_beam_width)
    at_joint = (beam for beam in building.at_node[column.end] if beam.id in stopped and beam.section.b < widest)
    return [beam.id for beam in at_joint if beam.id in frames.free_group_of]


def _pinched(frames: Frames, tried: Trial, spots: Iterable[Spot]) -> list[Spot]:
    """Where a beam is as wide as a column that can still grow: a wider beam would get no more bars into it."""
    building, found = tried.reinforced.building, []
    for member, place in spots:
        beam = building.member[member]
        for column in _holding(building, beam, _nearer_end(beam, place)):
            group, least = frames.free_group_of.get(column.id), min(column.section.b, column.section.h)
            if group is not None and least <= beam.section.b and least < frames.limit(group, B):
                found.append((member, place))
    return found


def _nearer_end(beam: Member, place: Point) -> Point:
    return min(beam.start, beam.end, key=lambda end: math.dist(end, place))


def _holding(building: Building, beam: Member, node: Point) -> list[Member]:
    """The column under a beam's end, or that which starts from a tie beam's."""
    at_node = [member for member in building.at_node[node] if member.kind == "column"]
    return [column for column in at_node if column.end == node] or (at_node if beam.kind == "tie_beam" else [])


def _ends_on_face(beam: Member, node: Point, wall: Wall) -> bool:
    if not (wall.structural and wall.bottom < node[2] <= wall.top):
        return False
    across, along, _ = wall.axes.to_local(node)
    square = abs(beam.axes.basis[0] @ wall.axes.basis[0]) > ACROSS
    return bool(square and abs(across) <= IN_LINE and -IN_LINE <= along <= wall.length + IN_LINE)


def _of_the_bars(check: Check) -> bool:
    return not check.grow and check.id not in _OF_THE_CONCRETE


def _worst(frames: Frames, checks: Iterable[Check]) -> list[Need]:
    """The worst need of each kind in each group that is free to grow."""
    worst: dict[tuple[int, str, str], Need] = {}
    for check in sorted(checks, key=lambda check: check.ratio):
        if check.grow and (group := frames.free_group_of.get(check.member)) is not None:
            values = {"clause": check.clause, "title": Message(check.id), "member": check.member}
            need = Need(group, AXES[check.grow], check.ratio, check.id, Message("sizing.check", values))
            worst[group, check.id, check.grow] = need
    return list(worst.values())


def _tempered(need: Need) -> Need:
    if need.cause.startswith("column."):
        return need
    return Need(need.group, need.axes, 1 + (ONE_STEP - 1) * (1 - 1 / need.ratio), need.cause, need.reason)
