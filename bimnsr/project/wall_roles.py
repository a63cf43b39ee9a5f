"""Which walls are structural decides the frame, so overrides of that, and walls that sizing adds, change the parts."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from bimnsr.importers.framing.tolerances import DEEPEST_FLOOR, PARALLEL
from bimnsr.importers.framing.wall_lines import Line, Sheet
from bimnsr.importers.parts import Parts
from bimnsr.model.building import Building
from bimnsr.model.walls import Wall
from bimnsr.project.override_tables import MemberOverride
from bimnsr.project.overrides import picked

LEAST_REST = 400.0  # of a drawn wall, beyond the end of a framed one: less is what ran into a corner or a column


def with_wall_roles(
    parts: Parts, overrides: Sequence[MemberOverride], framed: Callable[[Parts], Building]
) -> tuple[Parts, tuple[Wall, ...]]:
    """The parts, and the walls that the overrides picked. Ids and groups need a first framing to mean anything."""
    entries = [entry for entry in overrides if entry.remove or entry.structural is not None]
    drawn, changed = parts.walls, []
    unnamed = [replace(wall, id="") for wall in drawn]
    by_source = [entry for entry in entries if all(any(picked([name], w) for w in unnamed) for name in entry.members)]
    for entry in by_source:
        changed += [wall for wall in unnamed if picked(entry.members, wall)]
        drawn = tuple(new for w in drawn for new in (_changed(w, entry) if picked(entry.members, w) else [w]))
    by_id = [entry for entry in entries if entry not in by_source]
    named = framed(replace(parts, walls=drawn)).walls if by_id and drawn else ()
    for entry in by_id:
        for wall in (wall for wall in named if picked(entry.members, wall)):
            within, rest = _parted(drawn, wall)
            drawn = (*rest, *(new for piece in within for new in _changed(piece, entry)))
            changed.append(wall)
    return replace(parts, walls=drawn), tuple(changed)


def with_added_walls(parts: Parts, added: Sequence[Wall]) -> Parts:
    """Each takes the place of the walls that were drawn there."""
    drawn = parts.walls
    for wall in added:
        drawn = tuple(_parted(drawn, wall)[1])
    return replace(parts, walls=(*drawn, *added))


def _changed(wall: Wall, entry: MemberOverride) -> list[Wall]:
    return [] if entry.remove else [replace(wall, structural=bool(entry.structural))]


def _parted(drawn: Sequence[Wall], place: Wall) -> tuple[list[Wall], list[Wall]]:
    """The pieces of the drawn walls that lie where another wall does, and all the rest."""
    within, rest = [], []
    for wall in drawn:
        if wall.length and (pieces := list(_pieces(Sheet.of(wall, Line.of(wall)), place))):
            within.append(pieces[0].as_wall())
            rest += [piece.as_wall() for piece in pieces[1:] if piece.length > 0 and piece.top > piece.bottom]
        else:
            rest.append(wall)
    return within, rest


def _pieces(sheet: Sheet, place: Wall) -> Iterator[Sheet]:
    """If they share a place: that part of the sheet, and then what is left at each side, below and above."""
    (first, left), (last, right) = sorted(sheet.line.local(end) for end in (place.start, place.end))
    in_line = abs(sheet.line.sine_to(Line.of(place))) <= PARALLEL
    if not in_line or abs(left + right) / 2 >= sheet.half + place.thickness / 2:
        return
    along = _shared(sheet.near, sheet.far, first, last, LEAST_REST)
    up = _shared(sheet.bottom, sheet.top, place.bottom, place.top, DEEPEST_FLOOR / 2)
    if along and up:
        yield sheet.part(*along, *up)
        yield from (sheet.part(sheet.near, along[0], *up), sheet.part(along[1], sheet.far, *up))
        for bottom, top in ((sheet.bottom, up[0]), (up[1], sheet.top)):
            yield sheet.part(sheet.near, sheet.far, bottom, top)


def _shared(low: float, high: float, first: float, last: float, least: float) -> tuple[float, float] | None:
    """The part of the first range that lies in the second, with any rest under `least`."""
    if min(high, last) - max(low, first) <= min(least, (high - low) / 2):
        return None
    return (first if first - low > least else low), (last if high - last > least else high)
