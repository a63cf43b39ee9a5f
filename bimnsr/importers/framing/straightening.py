"""Beams between columns that stand a little out of line, laid on one straight line so that their bars run through."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np

from bimnsr.importers.framing.notes import Notes
from bimnsr.model.building import Building
from bimnsr.model.geometry import Array, Point, as_point
from bimnsr.model.members import Member

NEARLY_IN_LINE = math.cos(math.radians(5))
STRAIGHT = 1.0
DRAWN_SLIP = 25.0  # how far the end of a drawn beam may be moved
PROPOSED_SLIP = 100.0  # and that of a proposed one, if it stays within its column


def straightened(building: Building, notes: Notes) -> dict[str, Member]:
    """The beams whose bodies move. Their nodes stay, and so does every column."""
    moved = {}
    for run in _runs(building):
        if all(_goes_straight_on(*pair) for pair in pairwise(run)):
            continue
        while len(run) > 1:
            count, line = _longest_straight(building, run)
            for beam in run[:count]:
                if line is not None and np.abs(_distances(_ends([beam]), line)).max() > STRAIGHT:
                    moved[beam.id] = _on_line(beam, line)
            run = run[count:]
    for beam in (beam for beam in moved.values() if not beam.proposed):
        notes.add("warning", "framing.straightened", beam.start, [beam.source_id], [beam.id], most=DRAWN_SLIP)
    return moved


def _runs(building: Building) -> Iterator[list[Member]]:
    level = [beam for beam in building.beams if abs(beam.body_start[2] - beam.body_end[2]) <= STRAIGHT]
    starting: dict[Point, list[Member]] = {}
    for beam in level:
        starting.setdefault(beam.start, []).append(beam)
    following: dict[str, Member] = {}
    for beam in level:
        onward = starting.get(beam.end, [])
        ahead = [other for other in onward if other.body_axes.basis[0] @ beam.body_axes.basis[0] > NEARLY_IN_LINE]
        if ahead and ahead[0].kind == beam.kind:
            following[beam.id] = ahead[0]
            onward.remove(ahead[0])
    continued = {beam.id for beam in following.values()}
    for beam in level:
        if beam.id in following and beam.id not in continued:
            run = [beam]
            while run[-1].id in following:
                run.append(following[run[-1].id])
            yield run


def _goes_straight_on(beam: Member, other: Member) -> bool:
    """Parallel, and the narrower within the wider."""
    first, last = beam.body_axes.to_local(_ends([other]))[:, 1]
    return bool(abs(last - first) <= STRAIGHT and abs(first) <= abs(beam.section.b - other.section.b) / 2 + STRAIGHT)


def _ends(beams: list[Member]) -> Array:
    return np.array([end for beam in beams for end in (beam.body_start, beam.body_end)])


def _longest_straight(building: Building, run: list[Member]) -> tuple[int, Array | None]:
    """How many of the first beams can share a line, and that line: through two of their ends, moving them least."""
    room = np.array([_room(building, beam, node) for beam in run for node in (beam.start, beam.end)])
    best: tuple[int, Array | None] = (1, None)
    for count in range(2, len(run) + 1):
        ends, (least, most) = _ends(run[:count])[:, :2], room[: 2 * count].T
        lines = [np.array(pair) for pair in combinations(ends, 2) if math.dist(*pair) > 10 * PROPOSED_SLIP]
        moves = [-_distances(ends, line) for line in lines]
        fitting = [index for index, move in enumerate(moves) if ((least <= move) & (move <= most)).all()]
        if not fitting:
            break
        best = count, lines[min(fitting, key=lambda index: round(np.abs(moves[index]).sum()))]
    return best


def _room(building: Building, beam: Member, node: Point) -> tuple[float, float]:
    """How far to its right and to its left the end of a beam may go."""
    slip = PROPOSED_SLIP if beam.proposed else DRAWN_SLIP
    least, most = -slip, slip
    for column in (member for member in building.at_node[node] if member.kind == "column"):
        across = beam.body_axes.to_local(column.body_corners[int(column.end == node)])[:, 1]
        least = max(least, min(across.min() + beam.section.b / 2, -DRAWN_SLIP))
        most = min(most, max(across.max() - beam.section.b / 2, DRAWN_SLIP))
    return least, most


def _distances(points: Array, line: Array) -> Array:
    """To the left of the line."""
    x, y = (line[1] - line[0]) / math.dist(*line)
    return np.asarray((points[:, :2] - line[0]) @ (-y, x))


def _on_line(beam: Member, line: Array) -> Member:
    x, y = (line[1] - line[0]) / math.dist(*line)
    sides = -_distances(np.array([beam.start, beam.end]), line)
    start, end = (
        as_point(np.round((-y * side, x * side, offset[2]), 2) + 0.0)
        for side, offset in zip(sides, (beam.start_offset, beam.end_offset), strict=True)
    )
    return replace(beam, start_offset=start, end_offset=end)
