"""The pads that the file draws become footings under the supports and walls that they carry."""

from collections.abc import Iterator

import shapely

from bimnsr.importers.framing.ground import USUAL_PAD, Base
from bimnsr.importers.framing.naming import Namer
from bimnsr.importers.framing.network import Node
from bimnsr.importers.framing.notes import Notes
from bimnsr.importers.framing.plan import sides, tidy_outline
from bimnsr.importers.framing.skeleton import Skeleton
from bimnsr.importers.framing.tolerances import LEAST_CLEAR
from bimnsr.model.foundations import Footing, FootingKind
from bimnsr.model.geometry import Point2
from bimnsr.model.sections import Circle
from bimnsr.settings.materials import Materials

ONE_ROW = 1500.0  # columns within a band this wide stand in one row


def make_footings(
    skeleton: Skeleton, bases: list[Base], namer: Namer, materials: Materials, notes: Notes
) -> Iterator[Footing]:
    carried: dict[Base, list[Node]] = {}
    for node, foot in sorted(skeleton.supports.items(), key=lambda item: item[0].at):
        if foot.base:
            carried.setdefault(foot.base, []).append(node)
    walls: dict[Base, list[Point2]] = {}
    for bearing in skeleton.walls:
        for base in dict.fromkeys(foot.base for foot in bearing.feet if foot.base):
            carried.setdefault(base, [])
            walls.setdefault(base, []).extend((bearing.wall.start, bearing.wall.end))
    for base in bases:
        centre, pad = base.footprint.centroid, base.pad
        if base not in carried:
            notes.add("warning", "framing.idle_pad", (centre.x, centre.y, pad.top), [pad.source_id])
        elif not pad.thickness:
            notes.add(
                "warning", "framing.pad_thickness", (centre.x, centre.y, pad.top), [pad.source_id], size=USUAL_PAD
            )
    for base, nodes in carried.items():
        places = [*(node.at[:2] for node in nodes), *walls.get(base, [])]
        yield Footing(
            id=namer.id("Z", places[:1], None),
            kind=_continuous(places) if base in walls or len(nodes) > 2 else _kind(base, nodes),
            outline=tidy_outline(base.footprint),
            top=round(base.pad.top, 1) + 0.0,
            thickness=base.thickness,
            concrete=materials.concrete(base.pad.fc),
            carries=tuple(node.at for node in nodes),
            name=base.pad.name,
            source_id=base.pad.source_id,
        )


def _continuous(places: list[Point2]) -> FootingKind:
    return "raft" if sides(shapely.MultiPoint(places).buffer(1.0))[0] > ONE_ROW else "strip"


def _kind(base: Base, nodes: list[Node]) -> FootingKind:
    if len(nodes) == 2:
        return "combined"
    shaft = nodes[0].shaft
    if shaft is None or isinstance(shaft.pieces[0].section, Circle):
        return "isolated"
    corners = shapely.get_coordinates(shaft.footprint)
    middles = shapely.points((corners[1:] + corners[:-1]) / 2)
    at_edge = int(shapely.dwithin(middles, base.footprint.exterior, LEAST_CLEAR).sum())
    return "edge" if at_edge == 1 else "corner" if at_edge == 2 else "isolated"
