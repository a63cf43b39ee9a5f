"""Every element of a design under one description, for the outputs that list them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from bimnsr.exporters.drawing.numbers import metres
from bimnsr.model.bodies import components
from bimnsr.model.building import Building
from bimnsr.model.design import Design
from bimnsr.model.floors import Slab
from bimnsr.model.foundations import Footing
from bimnsr.model.sections import Rect, label

FOUNDATION = "Cimentación"

# In the order of building.
KINDS = {
    "pile": "Pilotes",
    "footing": "Zapatas y otros cimientos",
    "tie_beam": "Vigas de cimentación",
    "column": "Columnas",
    "retaining_wall": "Muros de contención",
    "wall": "Muros de concreto",
    "masonry_wall": "Muros de mampostería",
    "beam": "Vigas",
    "joist": "Viguetas",
    "slab": "Losas",
    "stair": "Escaleras",
    "tank": "Tanques",
    "partition": "Elementos no estructurales",
    "other": "Otros",
}


@dataclass(frozen=True, slots=True)
class Element:
    """`mark` is that of its type on the sheets, or else its id."""

    id: str
    kind: str
    level: str
    size: str
    name: str = ""
    mark: str = ""


def elements(design: Design) -> dict[str, Element]:
    """By id, in the order of building. Whatever else holds bars is listed too, so that no steel is lost."""
    building = design.building
    found = {element.id: element for element in _described(building)}
    for host, bars in design.bars_of.items():
        if host not in found:
            kind = design.type_of[host].kind if host in design.type_of else "other"
            found[host] = Element(host, kind, building.level_near(bars[0].points[0][2]).name, "")
    storey = {name: index for index, name in enumerate(level_names(building))}
    kinds = {kind: index for index, kind in enumerate(KINDS)}
    ordered = sorted(found.values(), key=lambda element: (storey.get(element.level, 0), kinds[element.kind]))
    return {e.id: replace(e, mark=design.type_of[e.id].mark if e.id in design.type_of else e.id) for e in ordered}


def level_names(building: Building) -> list[str]:
    return list(dict.fromkeys([FOUNDATION, *(level.name for level in building.levels)]))


def _described(building: Building) -> Iterator[Element]:
    for member in building.members:
        level = FOUNDATION if member.kind == "tie_beam" else member.level or building.level_near(member.end[2]).name
        yield Element(member.id, member.kind, level, label(member.section), member.name)
    for footing in building.footings:
        yield Element(footing.id, "footing", FOUNDATION, _footing_size(footing), footing.name)
        for pile in footing.piles:
            yield Element(pile.id, "pile", FOUNDATION, f"Ø{metres(pile.diameter)} × {metres(pile.length)}")
    for slab in building.slabs:
        yield Element(slab.id, "slab", slab.level, _slab_size(slab), slab.name)
    for joist in building.joists:
        yield Element(joist.id, "joist", joist.level, label(Rect(joist.width, joist.depth)))
    for stair in building.stairs:
        size = f"e = {metres(stair.runs[0].waist)}" if stair.runs else ""
        yield Element(stair.id, "stair", building.level_near(stair.top).name, size, stair.name)
    for part in components(building):
        level = part.level or building.level_near(max(part.start[2], part.end[2])).name
        yield Element(part.id, part.kind, level, f"e = {metres(part.thickness)}", part.name)


def _footing_size(footing: Footing) -> str:
    box = footing.outline.polygon.minimum_rotated_rectangle
    half, area = box.length / 2, box.area
    excess = max(half**2 - 4 * area, 0.0) ** 0.5
    irregular = "hasta " * (footing.outline.polygon.area < 0.99 * area)
    return irregular + " × ".join(
        metres(round(side, -1)) for side in ((half + excess) / 2, (half - excess) / 2, footing.thickness)
    )


def _slab_size(slab: Slab) -> str:
    return "" if slab.system == "light_roof" else f"e = {metres(slab.thickness)}"
