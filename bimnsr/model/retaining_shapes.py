"""Retaining walls as they are cast."""

import shapely

from bimnsr.model.building import Building
from bimnsr.model.components import Component
from bimnsr.model.geometry import as_point
from bimnsr.model.panels import Panel, X, Y, Z
from bimnsr.model.retaining import RetainingWall

PAD = 10.0  # the sliding pad between a nib and its floor
PAD_FRICTION = 0.1  # the most that it may have
LEAST_NIB = 400.0  # deep, for the hooks of its bars
CUSHION = 50.0  # the compressible board between a wall and the frame


def stem_of(wall: RetainingWall) -> Panel:
    return Panel("stem", (wall.front, wall.ends[0], wall.base_top), (wall.back, wall.ends[1], wall.top), X)


def base_of(wall: RetainingWall) -> Panel:
    toe, heel = wall.front - wall.profile.toe, wall.back + wall.profile.heel
    return Panel("base", (toe, wall.ends[0], wall.bottom), (heel, wall.ends[1], wall.base_top), Z)


def key_of(wall: RetainingWall) -> Panel:
    low = (wall.front, wall.ends[0], wall.bottom - wall.profile.key)
    return Panel("key", low, (wall.back, wall.ends[1], wall.bottom), X)


def nibs_of(wall: RetainingWall) -> list[Panel]:
    """Each is at least as deep as it projects."""
    lowest = wall.base_top if wall.profile.toe else wall.bottom
    return [
        Panel(
            "nib",
            (nib.edge + PAD, nib.start, max(nib.elevation - max(LEAST_NIB, wall.front - nib.edge), lowest)),
            (wall.front, nib.end, nib.elevation),
            Z,
        )
        for nib in wall.nibs
    ]


def panels_of(wall: RetainingWall) -> list[Panel]:
    return [panel for panel in (stem_of(wall), base_of(wall), key_of(wall), *nibs_of(wall)) if panel.size(Z) > 0]


def footprint(wall: RetainingWall) -> shapely.Polygon:
    return base_of(wall).prism(wall.id, wall.axes).section.polygon


def retaining_components(building: Building) -> list[Component]:
    return [_component(wall, building.level_near(wall.top).name) for wall in building.retaining_walls]


def _component(wall: RetainingWall, level: str) -> Component:
    profile, panels = wall.profile, panels_of(wall)
    start, end = (as_point(wall.axes.to_outer((stem_of(wall).middle(X), y, wall.bottom))) for y in wall.ends)
    sizes = {"thickness": profile.thickness, "length": wall.length, "height": wall.top - wall.bottom}
    sizes |= {"base_thickness": profile.base, "toe": profile.toe, "heel": profile.heel, "key": profile.key}
    faces = 1 if wall.against_the_cut else 2
    return Component(
        wall.id,
        "retaining_wall",
        start,
        end,
        {name: size for name, size in sizes.items() if size},
        wall.concrete,
        tuple(panel.prism(wall.id, wall.axes, "footing" if panel.name == "key" else "wet") for panel in panels),
        sum(panel.size(X) * panel.size(Y) * panel.size(Z) for panel in panels),
        (faces * wall.length + 2 * profile.thickness) * (wall.top - wall.base_top),
        level,
        wall.name,
        wall.source_id,
        proposed="thickness" not in wall.stated,
        drawn=wall.drawn,
    )
