"""Where structural walls meet each other and columns. Centre lines are taken to each other inside the concrete."""

import math
from dataclasses import replace

import shapely

from bimnsr.importers.framing.contacts import GLANCING, HEADROOM
from bimnsr.importers.framing.notes import Notes
from bimnsr.importers.framing.pieces import Column
from bimnsr.importers.framing.plan import near_pairs
from bimnsr.importers.framing.shafts import Shaft, shafts_of
from bimnsr.importers.framing.tolerances import ON_LINE, TOUCH
from bimnsr.importers.framing.wall_lines import SAME_STATION, Line, Sheet
from bimnsr.model.geometry import Point2
from bimnsr.model.walls import Wall


def on_wall_lines(columns: list[Column], sheets: list[Sheet]) -> list[Column]:
    """The columns, with the axes of those that a wall joins moved on to its centre line. Their bodies stay."""
    shaft_of = {piece: shaft for shaft in shafts_of(columns) for piece in shaft.pieces}
    joining: dict[Shaft, list[Sheet]] = {}
    for i, j in near_pairs(columns, sheets, TOUCH, HEADROOM):
        joining.setdefault(shaft_of[columns[i]], []).append(sheets[j])
    axes = {shaft: _axis(shaft, walls) for shaft, walls in joining.items()}
    return [replace(column, axis=axis) if (axis := axes.get(shaft_of[column])) else column for column in columns]


def _axis(shaft: Shaft, sheets: list[Sheet]) -> Point2 | None:
    if not all(piece.plumb for piece in shaft.pieces):
        return None
    lines = list(dict.fromkeys(sheet.line for sheet in sorted(sheets, key=lambda sheet: -round(sheet.length))))
    crossings = [a.at(a.meeting(b)) for i, a in enumerate(lines) for b in lines[:i] if abs(a.sine_to(b)) > GLANCING]
    nearest = [line.at(line.local(shaft.centre(shaft.bottom))[0]) for line in lines]
    inside = (place for place in (*crossings, *nearest) if shaft.footprint.dwithin(shapely.Point(place), ON_LINE))
    return next(inside, None)


def joined(sheets: list[Sheet], columns: list[Column], top: float) -> list[Sheet]:
    """The sheets of one storey, each end taken to the axis of the column or to the line of the wall that it is in."""
    beside: dict[int, list[Sheet]] = {}
    for pair in near_pairs(sheets, sheets, TOUCH + 2 * max((sheet.shift for sheet in sheets), default=0.0), 0.0):
        a, b = (sheets[index] for index in pair)
        if abs(a.line.sine_to(b.line)) > GLANCING and a.footprint.dwithin(b.footprint, TOUCH + a.shift + b.shift):
            for i, j in (order for order in (pair, pair[::-1]) if sheets[order[1]].top == top):
                beside.setdefault(i, []).append(sheets[j])
    posts: dict[int, list[Column]] = {}
    for i, j in near_pairs(sheets, columns, TOUCH, -HEADROOM):
        posts.setdefault(i, []).append(columns[j])
    found = []
    for index, sheet in enumerate(sheets):
        near, far = (_end(sheet, end, beside.get(index, []), posts.get(index, [])) for end in (sheet.near, sheet.far))
        if far - near > TOUCH:
            found.append(sheet.part(near, far, sheet.bottom, sheet.top))
    return found


def _end(sheet: Sheet, end: float, walls: list[Sheet], columns: list[Column]) -> float:
    tip = shapely.Point(sheet.line.at(end))
    if axes := axes_on(sheet.line, [column for column in columns if column.footprint.dwithin(tip, TOUCH)]):
        return min(axes, key=lambda along: abs(along - end))
    crossings = [sheet.line.meeting(other.line) for other in walls if _ends_in(sheet, end, other)]
    return min(crossings, key=lambda along: abs(along - end), default=end)


def _ends_in(sheet: Sheet, end: float, other: Sheet) -> bool:
    sine = abs(sheet.line.sine_to(other.line))
    # A square end meets a skew face with its corner first.
    reach = (other.half + sheet.half * math.sqrt(max(1 - sine**2, 0.0))) / sine
    return abs(sheet.line.meeting(other.line) - end) <= reach + other.shift + SAME_STATION


def axes_on(line: Line, columns: list[Column]) -> list[float]:
    """How far along the line lie the axes of the columns that are on it."""
    places = [line.local(column.axis) for column in columns if column.axis]
    return sorted({along for along, across in places if abs(across) <= ON_LINE})


def with_bends_closed(walls: list[Wall]) -> list[Wall]:
    """Walls of one storey that meet end to end at a slight angle, as the facets of a curve do, share that end."""
    closed, bodies = list(walls), [Sheet.of(wall, Line.of(wall)) for wall in walls]
    for i, j in near_pairs(bodies, bodies, TOUCH, 0.0):
        first, second = closed[i], closed[j]
        if 0 < abs(bodies[i].line.sine_to(bodies[j].line)) <= GLANCING:
            reach = min(first.thickness, second.thickness) / 2
            start, end = (
                next((other for other in (first.start, first.end) if math.dist(own, other) <= reach), own)
                for own in (second.start, second.end)
            )
            closed[j] = replace(second, start=start, end=end) if start != end else second
    return closed


def report_unjoined(walls: list[Wall], columns: list[Column], notes: Notes) -> None:
    """Concrete that touches, with centre lines that do not meet, is analysed as if it stood apart."""
    bodies = [Sheet.of(wall, Line.of(wall)) for wall in walls]
    lines = [wall.line for wall in walls]
    pairs = near_pairs(bodies, bodies, 0.0, -HEADROOM)
    met: dict[int, set[int]] = {index: {index} for index in range(len(walls))}
    for i, j in pairs:
        if lines[i].dwithin(lines[j], ON_LINE):
            met[i].add(j)
            met[j].add(i)
    apart = [i for i, j in pairs if met[i].isdisjoint(met[j])]
    for i, j in near_pairs(bodies, columns, 0.0, -HEADROOM):
        axis = shapely.Point(columns[j].axis or columns[j].middle[:2])
        if not any(lines[other].dwithin(axis, ON_LINE) for other in met[i]):
            apart.append(i)
    for index in apart:
        notes.add("warning", "framing.wall_not_joined", bodies[index].foot, [walls[index].source_id])
