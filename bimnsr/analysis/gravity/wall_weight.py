"""The weight of walls. That of a structural one stays in it, less the slab that takes its place."""

import numpy as np

from bimnsr.analysis.gravity.layout import Layout
from bimnsr.analysis.gravity.ledger import Ledger
from bimnsr.analysis.gravity.slab_weight import slab_weight
from bimnsr.model.building import Building
from bimnsr.model.geometry import Array
from bimnsr.model.materials import CONCRETE_WEIGHT
from bimnsr.model.walls import Wall
from bimnsr.nsr10 import gravity_loads as code
from bimnsr.settings import Settings


def wall_weight(wall: Wall, bottom: float, top: float, face: float) -> float:
    """Per length, between two elevations, from its weight per area of `face` and with a window in each opening."""
    open_area = sum(
        max(min(opening.end, wall.length) - max(opening.start, 0.0), 0.0)
        * max(min(opening.top, top) - max(opening.bottom, bottom), 0.0)
        for opening in wall.openings
    )
    open_height = min(open_area / wall.length, top - bottom)
    return face * (top - bottom - open_height) + code.WINDOW * open_height


def structural_weights(building: Building, ledger: Ledger, settings: Settings) -> Array:
    """Of each of the building's walls, and zero if it is not structural. They are entered in the take-off."""
    weights = np.zeros(len(building.walls))
    faces = [_structural_face_weight(wall, settings) for wall in building.walls]
    inside = _displaced(building, ledger.layout, faces)
    for index, wall in enumerate(building.walls):
        if wall.structural and wall.length:
            weights[index] = max(
                wall_weight(wall, wall.bottom, wall.top, faces[index]) * wall.length - inside[index], 0.0
            )
            ledger.note(wall.level or building.level_near(wall.top).name, "D", "structural_walls", weights[index])
    return weights


def face_weight(wall: Wall, masonry: float | None) -> float:
    """`masonry` is the unit weight that the engineer stated for partitions."""
    if wall.material == "concrete":
        return CONCRETE_WEIGHT * wall.thickness
    if wall.material == "light":
        return code.LIGHT_WALL
    if masonry:
        return masonry * wall.thickness
    return code.CLAY_BLOCK_WEIGHT * wall.thickness + code.PLASTER_BOTH_FACES


def _structural_face_weight(wall: Wall, settings: Settings) -> float:
    return settings.masonry.face_weight(wall.thickness) if wall.material == "masonry" else face_weight(wall, None)


def _displaced(building: Building, layout: Layout, faces: list[float]) -> Array:
    """Panels are weighed up to the centre lines of their walls, unless the engineer stated their weight."""
    weights = np.zeros(len(building.walls))
    slabs, members, fractions = layout.contacts
    on_walls = members >= layout.member_count
    contacts = (slabs[on_walls].tolist(), members[on_walls].tolist(), fractions[on_walls].sum(axis=1).tolist())
    for number, member, sides in zip(*contacts, strict=True):
        slab, top = building.slabs[number], layout.tops[member - layout.member_count]
        if slab.self_weight is None and slab.system != "light_roof":
            wall = building.walls[top.index]
            taken = min(slab_weight(slab) * wall.thickness, faces[top.index] * slab.thickness)
            weights[top.index] += taken * sides * top.length / 2
    return weights
