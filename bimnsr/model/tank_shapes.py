"""Tanks as they are cast, and what they weigh."""

from dataclasses import dataclass

from bimnsr.model.building import Building
from bimnsr.model.components import Component
from bimnsr.model.geometry import Point, as_point
from bimnsr.model.materials import CONCRETE_WEIGHT
from bimnsr.model.panels import SIDES, Panel, X, Y, Z
from bimnsr.model.tanks import Tank


@dataclass(frozen=True, slots=True)
class Weight:
    force: float
    elevation: float


def plates_of(tank: Tank) -> dict[tuple[int, int], Panel]:
    """By the axis to which each is square, and the side of the tank that it closes. Opposite walls share a name."""
    x, y, wall = tank.outside(X) / 2, tank.outside(Y) / 2, tank.thicknesses.wall
    wide, long = tank.floor_side(X) / 2, tank.floor_side(Y) / 2
    plates = {
        (Z, -1): Panel("floor", (-wide, -long, tank.bottom), (wide, long, tank.floor_top), Z),
        (X, -1): Panel("wall_x", (-x, -y, tank.bottom), (wall - x, y, tank.top), X),
        (X, 1): Panel("wall_x", (x - wall, -y, tank.bottom), (x, y, tank.top), X),
        (Y, -1): Panel("wall_y", (-x, -y, tank.bottom), (x, wall - y, tank.top), Y),
        (Y, 1): Panel("wall_y", (-x, y - wall, tank.bottom), (x, y, tank.top), Y),
    }
    return plates | ({(Z, 1): Panel("lid", (-x, -y, tank.ceiling), (x, y, tank.top), Z)} if tank.covered else {})


def pieces_of(tank: Tank) -> list[Panel]:
    """The same concrete, curb included, with no overlaps."""
    plates = plates_of(tank)
    pieces = [plate for plate in plates.values() if plate.normal == Z]
    spans = [(tank.floor_top, tank.ceiling), *([(tank.seat, tank.bottom)] if tank.curb else [])]
    for plate in (plates[axis, side] for axis in (X, Y) for side in SIDES):
        cut = tank.thicknesses.wall * (plate.normal == Y)
        (x0, y0, _), (x1, y1, _) = plate.low, plate.high
        pieces += [Panel(plate.name, (x0 + cut, y0, z0), (x1 - cut, y1, z1), plate.normal) for z0, z1 in spans]
    return pieces


def volume_of(piece: Panel) -> float:
    return piece.size(X) * piece.size(Y) * piece.size(Z)


def empty_weight(tank: Tank) -> Weight:
    """Of its concrete, and of what lies for good on its lid other than earth."""
    parts = [Weight(CONCRETE_WEIGHT * volume_of(piece), piece.middle(Z)) for piece in pieces_of(tank)]
    return _together([*parts, Weight(tank.lid_dead * tank.outside(X) * tank.outside(Y), tank.top)])


def full_weight(tank: Tank) -> Weight:
    return _together([empty_weight(tank), Weight(tank.water_weight, tank.floor_top + tank.water / 2)])


def corners_of(tank: Tank) -> list[Point]:
    """Where the centre lines of its walls meet on its seat, anticlockwise."""
    x, y = (side / 2 for side in tank.sides)
    ring = [(-x, -y), (x, -y), (x, y), (-x, y)]
    return [as_point(tank.axes.to_outer((*corner, tank.seat)).round(6)) for corner in ring]


def tank_components(building: Building) -> list[Component]:
    return [_component(tank, tank.level or building.level_near(tank.seat).name) for tank in building.tanks]


def _together(weights: list[Weight]) -> Weight:
    force = sum(weight.force for weight in weights)
    return Weight(force, sum(weight.force * weight.elevation for weight in weights) / force)


def _component(tank: Tank, level: str) -> Component:
    given, pieces = tank.thicknesses, pieces_of(tank)
    start, end = (as_point(tank.axes.to_outer((side * tank.sides[X] / 2, 0.0, tank.seat))) for side in SIDES)
    sizes = {"thickness": given.wall, "length": tank.outside(X), "width": tank.outside(Y)}
    sizes |= {"height": tank.top - tank.seat, "floor": given.floor, "lid": given.lid, "ledge": given.ledge}
    soffits = tank.inside(X) * tank.inside(Y) * (tank.covered + bool(tank.level))
    walls = 2 * (tank.inside(X) + tank.inside(Y)) * tank.height
    walls += 2 * (tank.outside(X) + tank.outside(Y)) * (tank.top - tank.seat)
    return Component(
        tank.id,
        "tank",
        start,
        end,
        {name: size for name, size in sizes.items() if size},
        tank.concrete,
        tuple(piece.prism(tank.id, tank.axes) for piece in pieces),
        sum(map(volume_of, pieces)),
        soffits + walls,
        level,
        tank.name,
        tank.source_id,
        proposed="wall" not in tank.stated,
        drawn=tank.drawn,
    )
