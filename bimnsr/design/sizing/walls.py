"""The thicknesses that structural walls may take, and what ties one wall's to another's."""

from collections.abc import Iterator

from bimnsr.model.building import Building
from bimnsr.model.walls import Wall, stands_on

THICKNESSES: dict[str, tuple[float, ...]] = {
    "concrete": (100.0, 120.0, *map(float, range(150, 4001, 50))),
    "masonry": (115.0, 140.0, 190.0, 240.0, 290.0),  # the units that are made
}
SAME_THICKNESS = 10.0


def next_thickness(material: str, thickness: float, sign: int) -> float | None:
    beyond = [other for other in THICKNESSES[material] if sign * (other - thickness) > SAME_THICKNESS]
    return min(beyond, key=lambda other: abs(other - thickness), default=None)


def stacked(building: Building) -> Iterator[tuple[Wall, Wall]]:
    """Each wall with one of the same material that stands on it."""
    by_top: dict[tuple[float, str], list[Wall]] = {}
    for wall in building.walls:
        if wall.structural:
            by_top.setdefault((wall.top, wall.material), []).append(wall)
    for upper in (wall for walls in by_top.values() for wall in walls):
        yield from ((w, upper) for w in by_top.get((upper.bottom, upper.material), ()) if stands_on(upper, w))


def at_lot_line(wall: Wall, building: Building, reach: float) -> bool:
    """A wall thickens about its centre line, so one that runs along the property line cannot."""
    if building.lot is None:
        return False
    beside = wall.line.buffer(wall.thickness / 2 + reach, cap_style="flat")
    return bool(beside.intersection(building.lot.polygon.exterior).length > wall.length / 2)
