"""How the walls of one storey lie on those of the next, and what is under the foot of a bar."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import shapely

from bimnsr.design.masonry.parts import LegPart, WallParts
from bimnsr.design.masonry.steel import Run
from bimnsr.model.building import Building
from bimnsr.model.foundations import footing_at
from bimnsr.model.masonry_walls import LaidWall
from bimnsr.model.piers import JOINED
from bimnsr.nsr10.development import HOOK_SIDE_COVER


@dataclass(frozen=True, slots=True)
class Bed:
    """The footing or the beam in which a starter is hooked. It is `well_covered` as C.12.5.3(a) asks."""

    bottom: float
    top: float
    fc: float
    well_covered: bool
    footing: bool


def bed_under(building: Building, laid: LaidWall, at: float) -> Bed | None:
    place = laid.wall.place(at)
    point = shapely.Point(place)
    if laid.footing and (footing := footing_at(building.footings, place)):
        covered = footing.outline.polygon.exterior.distance(point) > 1.5 * HOOK_SIDE_COVER
        return Bed(footing.bottom, footing.top, footing.concrete.fc, covered, footing=True)
    level = (beam for beam in building.beams if abs(beam.start[2] - laid.wall.bottom) <= JOINED)
    for beam in level if laid.wall.planted else ():
        if beam.footprint().contains(point):
            z = beam.body_corners[..., 2]
            return Bed(float(z.min()), float(z.max()), beam.concrete.fc, well_covered=False, footing=False)
    return None


def along(source: LaidWall, target: LaidWall, at: float) -> float:
    """A distance along one wall as a distance along another in its line."""
    return float(target.wall.axes.to_local((*source.wall.place(at), 0.0))[1])


def walls_over(walls: Mapping[str, WallParts]) -> dict[str, list[LaidWall]]:
    over: dict[str, list[LaidWall]] = {name: [] for name in walls}
    for parts in walls.values():
        for lower in parts.laid.under:
            over.get(lower.id, []).append(parts.laid)
    return over


def carried_down(source: LaidWall, target: LaidWall, runs: Iterable[Run]) -> list[Run]:
    moved = []
    for run in runs:
        start, end = along(source, target, run.start), along(source, target, run.end)
        hooked = run.hooked if start < end else (run.hooked[1], run.hooked[0])
        moved.append(replace(run, start=min(start, end), end=max(start, end), hooked=hooked))
    return moved


def legs_under(walls: Mapping[str, WallParts], laid: LaidWall, leg: LegPart) -> list[str]:
    found = []
    for lower in (walls[wall.id] for wall in laid.under if wall.id in walls):
        near, far = sorted(along(laid, lower.laid, end) for end in (leg.near, leg.far))
        found += [other.id for other in lower.legs if other.near < far and near < other.far]
    return found
