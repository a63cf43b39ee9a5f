"""Concrete, formwork and floor area, with each joint counted once."""

from shapely import MultiLineString, Polygon, STRtree, unary_union

from bimnsr.model.beam_lines import BeamLine, Crossing, beam_lines
from bimnsr.model.bodies import bodies, components
from bimnsr.model.building import Building
from bimnsr.model.sections import area, outline
from bimnsr.model.stair_shapes import stair_formwork, stair_volume


def _taken(line: BeamLine, support: Crossing) -> tuple[float, float]:
    """The length of a line that its support counts. A wall counts only what lies beyond the end nodes."""
    if support.walls is None:
        return support.near, support.far
    if support.at == line.members[0].start:
        return support.near, line.nodes[0]
    return (line.nodes[-1], support.far) if support.at == line.members[-1].end else (0.0, 0.0)


def concrete_volumes(building: Building) -> dict[str, float]:
    """By element. A joint belongs to its column, and a slab lies between the faces of its beams."""
    volumes: dict[str, float] = {}
    for prism in bodies(building):
        if prism.kind in ("column", "pedestal", "footing"):
            member = building.member.get(prism.element)
            section = area(member.section) if member else prism.section.polygon.area
            volumes[prism.element] = volumes.get(prism.element, 0.0) + section * (prism.end - prism.start)
    for line in beam_lines(building):
        limits = [line.start, *line.nodes[1:-1], line.end]
        for member, start, end in zip(line.members, limits, limits[1:], strict=False):
            taken = [_taken(line, support) for support in line.supports]
            shared = sum(max(min(end, far) - max(start, near), 0.0) for near, far in taken)
            volumes[member.id] = area(member.section) * max(end - start - shared, 0.0)
    for level, frame in _frames_in_plan(building).items():
        for slab in building.slabs:
            if slab.level == level and (slab.system == "solid" or slab.ribbed):
                volumes[slab.id] = slab.outline.polygon.difference(frame).area * slab.solid_depth
    stairs = {stair.id: stair_volume(building, stair) for stair in building.stairs if stair.runs}
    others = {component.id: component.volume for component in components(building) if component.concrete}
    return volumes | _rib_volumes(building) | stairs | others


def grout_volumes(building: Building) -> dict[str, float]:
    """By masonry wall or partition, with its confining members."""
    return {component.id: component.volume for component in components(building) if not component.concrete}


def _rib_volumes(building: Building) -> dict[str, float]:
    """Under the topping and between the supports. Where two ribs cross, the earlier has the concrete."""
    joists, volumes = building.joists, {}
    frames = _frames_in_plan(building) if any(joist.kind == "head" for joist in joists) else {}
    plans = [joist.footprint() for joist in joists]
    tree = STRtree(plans)
    for index, joist in enumerate(joists):
        met = (plans[i] for i in tree.query(plans[index]) if i < index and joists[i].start[2] == joist.start[2])
        spans = MultiLineString([[joist.at(x)[:2] for x in span] for span in joist.spans])
        taken = unary_union([*met, frames[joist.level]] if joist.kind == "head" else list(met))
        plan = spans.buffer(joist.width / 2, cap_style="flat").difference(taken).area
        volumes[joist.id] = plan * (joist.depth - joist.topping)
    return volumes


def formwork_areas(building: Building) -> dict[str, float]:
    """By element: the sides of columns, the sides and soffits of beams, and the soffits of slabs.

    Tie beams have no soffit, footings are cast against the ground, and ribs against their void formers.
    """
    volumes, areas = concrete_volumes(building), {}
    for member in building.members:
        girth = Polygon(outline(member.section)).length
        open_faces = {"column": 0, "beam": 1, "tie_beam": 2}[member.kind]
        areas[member.id] = (girth - open_faces * member.section.b) * volumes[member.id] / area(member.section)
    areas |= {stair.id: stair_formwork(building, stair) for stair in building.stairs if stair.runs}
    areas |= {component.id: component.formwork for component in components(building)}
    return areas | {slab.id: volumes[slab.id] / slab.solid_depth for slab in building.slabs if slab.id in volumes}


def _frames_in_plan(building: Building) -> dict[str, Polygon]:
    plans: dict[str, list[Polygon]] = {level.name: [] for level in building.levels}
    for member in building.members:
        plans.setdefault(member.level, []).append(member.footprint(member.end))
    return {level: unary_union(shapes) for level, shapes in plans.items()}  # type: ignore[misc]


def floor_area(building: Building) -> float:
    """Of all floors and roofs that the frame carries, to the centre lines of their edge beams."""
    return sum(slab.outline.polygon.area for slab in building.slabs if slab.system != "on_grade")
