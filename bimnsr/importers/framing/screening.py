"""Which parts can be members of a concrete frame, and whether the file holds one at all."""

import math
from dataclasses import dataclass, field, replace

from bimnsr.catalogue import Message
from bimnsr.importers.framing.notes import Notes
from bimnsr.importers.framing.pieces import Beam, Column, Deck
from bimnsr.importers.framing.plan import mended
from bimnsr.importers.framing.tolerances import LEAST_STOREY, TOUCH
from bimnsr.importers.parts import Parts, Stick
from bimnsr.model.findings import InputError
from bimnsr.model.sections import Rect
from bimnsr.model.walls import Wall

LEAST_COLUMN_SIDE = 120.0  # thinner concrete is a post or a slat, with no room for a cage
LEAST_BEAM_SIDE = 95.0
STEEPEST = {"column": math.radians(45), "beam": math.radians(60), "tie_beam": math.radians(60)}
PIER_LENGTH = 1500.0  # a structural wall up to this length, and this many thicknesses, is framed as a column
PIER_THICKNESSES = 4.0
LEAST_FOREIGN_COLUMNS = 4


@dataclass
class Screened:
    """`bearing` are the structural walls, and `walls` the rest. `others` are the sticks that can only be loads."""

    columns: list[Column] = field(default_factory=list)
    beams: list[Beam] = field(default_factory=list)
    decks: list[Deck] = field(default_factory=list)
    walls: list[Wall] = field(default_factory=list)
    bearing: list[Wall] = field(default_factory=list)
    others: list[Stick] = field(default_factory=list)


def screen(parts: Parts, notes: Notes) -> Screened:
    found = Screened()
    for stick in parts.sticks:
        _sort_stick(stick, found, notes)
    for plate in parts.plates:
        shapes = mended(plate.outline) if math.isfinite(plate.top) else []
        found.decks += [Deck(plate, shape, plate.top) for shape in shapes]
        if not shapes:
            notes.add("warning", "framing.no_body", (0.0, 0.0, 0.0), [plate.source_id])
    _sort_walls(parts.walls, found, notes)
    found.columns.sort(key=lambda column: column.order)
    found.beams.sort(key=lambda beam: beam.order)
    found.decks.sort(key=lambda deck: (round(deck.top), deck.footprint.bounds, deck.plate.source_id))
    found.others.sort(key=lambda stick: (stick.start, stick.end, stick.source_id))
    _refuse_other_frames(parts, found)
    return found


def no_frame(parts: Parts, reason: str) -> InputError:
    columns = sum(stick.kind == "column" for stick in parts.sticks)
    counts = {"columns": columns, "beams": len(parts.sticks) - columns}
    counts |= {"slabs": len(parts.plates), "walls": len(parts.walls)}
    return InputError("framing.no_frame", name=parts.name, reason=Message(f"framing.no_frame.{reason}"), **counts)


def _sort_stick(stick: Stick, found: Screened, notes: Notes) -> None:
    length = math.dist(stick.start, stick.end)
    if not TOUCH < length < math.inf:
        place = stick.start if math.isfinite(length) else (0.0, 0.0, 0.0)
        notes.add("warning", "framing.no_body", place, [stick.source_id])
        return
    upright = abs(stick.end[2] - stick.start[2]) / length > math.sin(STEEPEST[stick.kind])
    least_side = LEAST_COLUMN_SIDE if upright else LEAST_BEAM_SIDE
    if stick.material != "concrete" or (stick.section and min(stick.section.b, stick.section.h) < least_side):
        found.others.append(stick)
    elif upright:
        found.columns.append(Column.of(stick))
    else:
        found.beams.append(Beam.of(stick))


def _sort_walls(drawn: tuple[Wall, ...], found: Screened, notes: Notes) -> None:
    for wall in sorted(drawn, key=lambda wall: (wall.bottom, sorted((wall.start, wall.end)), wall.source_id)):
        length = math.dist(wall.start, wall.end)
        if not (TOUCH < length < math.inf and TOUCH < wall.top - wall.bottom < math.inf):
            continue
        short = length <= min(PIER_LENGTH, PIER_THICKNESSES * wall.thickness) and wall.thickness >= 200
        whole = wall.top - wall.bottom >= LEAST_STOREY and not wall.openings
        if wall.structural and wall.material == "concrete" and short and whole and _stands_alone(wall, drawn):
            found.columns.append(_pier(wall, length))
            notes.piece("warning", "framing.wall_as_column", found.columns[-1])
        elif wall.structural and wall.material != "light":
            found.bearing.append(wall)
        else:
            found.walls.append(replace(wall, structural=False))


def _stands_alone(wall: Wall, walls: tuple[Wall, ...]) -> bool:
    """A short wall that meets another is a flange of it."""
    line = wall.line
    return not any(
        line.dwithin(other.line, (wall.thickness + other.thickness) / 2 + TOUCH)
        for other in walls
        if other is not wall and other.structural and min(other.top, wall.top) - max(other.bottom, wall.bottom) > TOUCH
    )


def _pier(wall: Wall, length: float) -> Column:
    (x0, y0), (x1, y1) = wall.start, wall.end
    x, y = (x0 + x1) / 2, (y0 + y1) / 2
    section, angle = Rect(float(round(length)), wall.thickness), math.atan2(y1 - y0, x1 - x0)
    ends = (x, y, wall.bottom), (x, y, wall.top)
    return Column.of(Stick("column", *ends, section, angle, name=wall.name, source_id=wall.source_id))


def _refuse_other_frames(parts: Parts, found: Screened) -> None:
    foreign = [stick for stick in found.others if stick.material not in ("concrete", "masonry")]
    columns = [stick for stick in foreign if stick.kind == "column"]
    framed = len(foreign) - len(columns) > len(found.beams)
    if framed and len(columns) >= LEAST_FOREIGN_COLUMNS and len(columns) > len(found.columns):
        weights: dict[str, float] = {}
        for stick in columns:
            weights[stick.material] = weights.get(stick.material, 0.0) + (stick.weight or 1.0)
        raise no_frame(parts, max(sorted(weights), key=weights.__getitem__))
