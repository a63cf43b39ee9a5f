"""The bars of a stair's own footings and walls."""

import numpy as np

from bimnsr.design.shapes import hook_leg
from bimnsr.design.stairs.reinforcing.space import SPARE, Flat, Placer, Row, Space, moved
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.geometry import Axes
from bimnsr.model.materials import BarSize
from bimnsr.model.stair_shapes import base_of
from bimnsr.model.stairs import Block, Seat
from bimnsr.nsr10 import cover, development, footings
from bimnsr.nsr10.stairs import wall_steel_ratios
from bimnsr.settings import Settings

WIDEST_SPACING = 300.0
WALL_COVER = 50.0
WALL_EDGE = 100.0
SLACK = 20.0
TWO_CURTAINS = 250.0  # C.14.3.4
ASIDE = (0.0, *(side * step for step in np.arange(5.0, 45.0, 5.0).tolist() for side in (1, -1)))


def footing_bars(footing: Block, space: Space, placer: Placer, settings: Settings) -> list[Bar]:
    """A bottom mat with the least steel of C.7.12."""
    size = min(settings.detailing.footing_bars, key=lambda size: size.diameter)
    spacing = min(size.area / (footings.least_steel_ratio(placer.fy) * footing.height), WIDEST_SPACING)
    edge, bars = cover.CAST_AGAINST_EARTH + SPARE, list[Bar]()
    inset = edge + size.diameter / 2 + SLACK
    layers = ((_centred(footing), footing.length, footing.width), (_across(footing), footing.width, footing.length))
    for number, (axes, along, across) in enumerate(layers):
        z, half = footing.bottom + edge + (number + 0.5) * size.diameter, 5 * ((across - 2 * edge) // 10)
        flat = Flat("bottom", size, np.array([(-half, z), (half, z)]))
        count = max(int(np.ceil(along / spacing)), 2)
        row = Row(inset - along / 2, along / 2 - inset, count, SLACK)
        options = [moved(flat, 0.0, up) for up in np.arange(0.0, 80.0, 5.0)]
        bars += placer.first_that_fits(options, space.with_bars(bars), axes, row)
    return bars


def wall_bars(
    building: Building, seat: Seat, slab_top: float, space: Space, placer: Placer, settings: Settings
) -> list[Bar]:
    """Curtains whose verticals start in the wall's footing or beam and end in the slab."""
    wall = seat.wall
    assert wall
    size = min(settings.flooring.slab_bars, key=lambda size: size.diameter)
    db, bars = size.diameter, list[Bar]()
    curtains = (0.0,) if wall.width <= TWO_CURTAINS else (-wall.width / 6, wall.width / 6)
    spacings = [
        min(len(curtains) * size.area / (ratio * wall.width), WIDEST_SPACING)
        for ratio in wall_steel_ratios(db, placer.fy)
    ]
    axes, half = _centred(wall), wall.length / 2
    upright = Axes(axes.origin, axes.basis[[2, 0, 1]])
    for y in curtains:
        row = Row(WALL_EDGE - half, half - WALL_EDGE, max(int(np.ceil(wall.length / spacings[0])), 2) + 1, SLACK)
        options = _verticals(building, seat, axes, size, slab_top - WALL_COVER, y, placer.fy)
        verticals = placer.first_that_fits(options, space.with_bars(bars), axes, row)
        y = float(axes.to_local(verticals[0].points[-1])[1])
        reach = 5 * ((wall.length - 2 * WALL_COVER) // 10)
        flat = Flat("skin", size, np.array([(-reach, y), (reach, y)]))
        margin = min(WALL_EDGE, wall.height / 2)
        row = Row(wall.bottom + margin, wall.top - margin, int(np.ceil(wall.height / spacings[1])), 2 * SLACK)
        options = [moved(flat, 0.0, side * db * steps) for steps in (1, 2, 3) for side in (1, -1)]
        bars += verticals + placer.first_that_fits(options, space.with_bars(bars + verticals), upright, row)
    return bars


def _verticals(
    building: Building, seat: Seat, axes: Axes, size: BarSize, top: float, y: float, fy: float
) -> list[Flat]:
    """In a footing they stand on a hook. In a beam they go straight down between its bars."""
    base, db = base_of(building, seat, axes), size.diameter
    if seat.footing:
        foot = top - 10 * ((top - base.bottom - cover.CAST_AGAINST_EARTH - 4 * db) // 10)
        hook = np.copysign(hook_leg(size), y)
        return [
            Flat("vertical", size, np.array([(y + aside + hook, foot + up), (y + aside, foot + up), (y + aside, top)]))
            for up in (0.0, 20.0, 40.0)
            for aside in ASIDE
        ]
    fc = building.member[seat.beam].concrete.fc
    longest = min(development.tension_length(db, fy, fc, WALL_COVER), base.top - base.bottom - WALL_COVER - SPARE)
    lengths = np.arange(longest, min(development.compression_length(db, fy, fc), longest) - 1, -10.0)
    return [
        Flat("vertical", size, np.array([(y + aside, base.top - length), (y + aside, top)]))
        for length in lengths
        for aside in ASIDE
    ]


def _centred(block: Block) -> Axes:
    return Axes(block.axes.to_outer([block.length / 2, 0.0, 0.0]), block.axes.basis)


def _across(block: Block) -> Axes:
    along, aside, up = block.axes.basis
    return Axes(_centred(block).origin, np.array([aside, -along, up]))
