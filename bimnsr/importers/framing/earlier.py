"""A model that this program wrote is framed from its bodies like any other, and then takes back its nodes and names.

A column that grew to one side no longer has its node at its centroid, and its group is named after its old section.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from bimnsr.importers.framing.network import Node
from bimnsr.importers.framing.notes import Notes
from bimnsr.importers.framing.skeleton import Skeleton
from bimnsr.importers.framing.tolerances import TOUCH
from bimnsr.importers.parts import CentreLine, Stick
from bimnsr.model.foundations import Footing, Pile
from bimnsr.model.geometry import Point
from bimnsr.model.members import Member
from bimnsr.settings.materials import Materials

FARTHEST_NODE = 600.0
FLOOR_TOLERANCE = 1.0


def restore_nodes(skeleton: Skeleton, lines: Sequence[CentreLine], notes: Notes) -> None:
    """Each earlier node goes to the nearest of today's, unless the concrete has been moved away from it."""
    nodes = skeleton.nodes
    places = sorted({point for line in lines for point in (line.start, line.end)})
    if not nodes or not places:
        return
    taken: set[Point] = set()
    gaps, nearest = map(np.asarray, KDTree(places).query(np.array([node.at for node in nodes])))
    for index in np.argsort(gaps, kind="stable"):
        node, gap, place = nodes[index], gaps[index], places[nearest[index]]
        if gap <= FARTHEST_NODE and place not in taken and _may_be_at(node, place, node in skeleton.supports):
            node.at = place
            taken.add(place)
        else:
            notes.add("warning", "framing.node_changed", node.at)


def _may_be_at(node: Node, place: Point, supported: bool) -> bool:
    level = supported or abs(place[2] - node.at[2]) <= FLOOR_TOLERANCE
    pieces = node.shaft.pieces if node.shaft else ()
    return level and (not pieces or any(piece.footprint.intersects(shapely.Point(place[:2])) for piece in pieces))


def with_earlier_ids(members: Sequence[Member], lines: Sequence[CentreLine]) -> tuple[Member, ...]:
    """Members between the same nodes as before have the same ids, and come in the same order."""
    turns = {(line.start, line.end): turn for turn, line in enumerate(lines) if line.id}
    new = [member for member in members if (member.start, member.end) not in turns]
    taken, known = {member.id for member in new}, []
    for member in sorted(members, key=lambda member: turns.get((member.start, member.end), -1))[len(new) :]:
        name = lines[turns[member.start, member.end]].id
        while name in taken:
            name += "'"
        taken.add(name)
        known.append(replace(member, id=name))
    return (*known, *new)


def with_earlier_groups(members: Sequence[Member], lines: Sequence[CentreLine]) -> tuple[Member, ...]:
    groups = {line.id: line.group for line in lines}
    return tuple(replace(member, group=groups[member.id]) if member.id in groups else member for member in members)


def with_piles(footing: Footing, piles: Sequence[Stick], materials: Materials) -> Footing:
    """The footing as the cap of the piles that reach its underside, if any do."""
    under = [
        Pile(
            pile.name,
            pile.end[:2],
            pile.section.b,
            footing.bottom,
            footing.bottom - pile.start[2],
            materials.concrete(pile.fc),
        )
        for pile in sorted(piles, key=lambda pile: (len(pile.name), pile.name))
        if pile.section
        and abs(pile.end[2] - footing.bottom) <= TOUCH
        and footing.outline.polygon.covers(shapely.Point(pile.end[:2]))
    ]
    return replace(footing, kind="pile_cap", piles=tuple(under)) if under else footing
