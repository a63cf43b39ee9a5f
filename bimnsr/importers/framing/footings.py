"""The pads that the file draws become footings under the supports that they carry."""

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
    for base in bases:
        centre, pad = base.footprint.centroid, base.pad
        if base not in carried:
            notes.add("warning", "framing.idle_pad", (centre.x, centre.y, pad.top), [pad.source_id])
        elif not pad.thickness:
            notes.add(
                "warning", "framing.pad_thickness", (centre.x, centre.y, pad.top), [pad.source_id], size=USUAL_PAD
            )
    for base, nodes in carried.items():
        yield Footing(
            id=namer.id("Z", [nodes[0].at[:2]], None),
            kind=_kind(base, nodes),
            outline=tidy_outline(base.footprint),
            top=round(base.pad.top, 1) + 0.0,
            thickness=base.thickness,
            concrete=materials.concrete(base.pad.fc),
            carries=tuple(node.at for node in nodes),
            name=base.pad.name,
            source_id=base.pad.source_id,
        )


def _kind(base: Base, nodes: list[Node]) -> FootingKind:
    if len(nodes) == 2:
        return "combined"
    if len(nodes) > 2:
        spread = shapely.MultiPoint([node.at[:2] for node in nodes]).buffer(1.0)
        return "raft" if sides(spread)[0] > ONE_ROW else "strip"
    shaft = nodes[0].shaft
    if shaft is None or isinstance(shaft.pieces[0].section, Circle):
        return "isolated"
    corners = shapely.get_coordinates(shaft.footprint)
    middles = shapely.points((corners[1:] + corners[:-1]) / 2)
    at_edge = int(shapely.dwithin(middles, base.footprint.exterior, LEAST_CLEAR).sum())
    return "edge" if at_edge == 1 else "corner" if at_edge == 2 else "isolated"
