"""Small buildings with structural walls."""

from dataclasses import replace
from itertools import accumulate, pairwise

from bimnsr.model.building import Building, Level
from bimnsr.model.floors import Slab
from bimnsr.model.geometry import Outline
from bimnsr.model.walls import Wall, WallOpening
from tests.buildings import CONCRETE


def stack(name, start, end, elevations, thickness=200.0, openings=(), material="concrete", concrete=CONCRETE):
    """A wall in each storey, with ids like M1-N1. `openings` are from, to, sill and head, from each floor."""
    return tuple(
        Wall(
            f"{name}-N{number}",
            start,
            end,
            bottom,
            top,
            thickness,
            material,
            structural=True,
            openings=tuple(WallOpening(a, b, bottom + sill, bottom + head) for a, b, sill, head in openings),
            concrete=concrete if material == "concrete" else None,
            level=f"N{number}",
            group=name,
        )
        for number, (bottom, top) in enumerate(pairwise(elevations), 1)
    )


def on_walls(walls, plan=None, slab=120.0):
    """Walls alone, under a solid slab over the box `plan` at the top of each storey."""
    zs = sorted({z for wall in walls for z in (wall.bottom, wall.top)})
    slabs = [
        Slab(f"L-N{number}", f"N{number}", Outline.box(*plan), z, slab, "solid", CONCRETE, roof=z == zs[-1])
        for number, z in enumerate(zs[1:] if plan else (), 1)
    ]
    levels = tuple(Level(f"N{number}", z) for number, z in enumerate(zs))
    return Building("walls", levels, (), (), slabs=tuple(slabs), walls=tuple(walls))


def wall_box(storeys=(2500.0, 2500.0), x=6000.0, y=4000.0, **more):
    """Four walls around one room, with a door in the south one and a window in the north one."""
    zs = list(accumulate(storeys, initial=0.0))
    walls = (
        *stack("S", (0.0, 0.0), (x, 0.0), zs, openings=[(x / 2 - 500, x / 2 + 500, 0, 2100)], **more),
        *stack("E", (x, 0.0), (x, y), zs, **more),
        *stack("N", (x, y), (0.0, y), zs, openings=[(x / 2 - 750, x / 2 + 750, 900, 2100)], **more),
        *stack("W", (0.0, y), (0.0, 0.0), zs, **more),
    )
    return on_walls(walls, (0.0, 0.0, x, y))


def with_walls(building, *lines, **more):
    """A frame with a wall from its base to its roof on each line, named M1, M2 and so on."""
    zs = [level.elevation for level in building.levels]
    walls = [wall for number, line in enumerate(lines, 1) for wall in stack(f"M{number}", *line, zs, **more)]
    return replace(building, walls=(*building.walls, *walls))
