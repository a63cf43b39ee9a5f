"""Column stacks: the storeys of one column, detailed and drawn as a whole."""

from dataclasses import dataclass
from functools import lru_cache

from bimnsr.model.building import Building
from bimnsr.model.geometry import Point
from bimnsr.model.members import Member
from bimnsr.model.sections import bounds


@dataclass(frozen=True, slots=True)
class Joint:
    """What meets at a node of a column. `bottom` and `top` are the elevations between which beams pass through it.

    `slab` names one that rests on the column with no beam, where the joint has been given its depth.
    """

    at: Point
    below: Member | None
    above: Member | None
    beams: tuple[Member, ...]
    bottom: float
    top: float
    slab: str = ""

    @property
    def framed(self) -> bool:
        """Whether anything here can bend the column."""
        return bool(self.beams or self.slab)


@dataclass(frozen=True, slots=True)
class ColumnStack:
    """Members run upward, and member i lies between joints i and i + 1."""

    members: tuple[Member, ...]
    joints: tuple[Joint, ...]

    @property
    def id(self) -> str:
        return self.members[0].id

    def clear_height(self, index: int) -> tuple[float, float]:
        """The elevations of the joint faces at the foot and at the head of a member."""
        return self.joints[index].top, self.joints[index + 1].bottom


def column_stacks(building: Building) -> tuple[ColumnStack, ...]:
    return _stacks_of(building.members)


@lru_cache(maxsize=2)
def _stacks_of(frame: tuple[Member, ...]) -> tuple[ColumnStack, ...]:
    building = Building("", (), frame, ())
    above: dict[str, Member] = {}
    continued: set[str] = set()
    for column in building.columns:
        for other in building.at_node[column.end]:
            if other.kind == "column" and other.start == column.end and other.id not in continued:
                above[column.id] = other
                continued.add(other.id)
                break
    stacks = []
    for column in building.columns:
        if column.id in continued:
            continue
        members = [column]
        while members[-1].id in above:
            members.append(above[members[-1].id])
        nodes = [column.start, *(member.end for member in members)]
        sides = zip(nodes, [None, *members], [*members, None], strict=True)
        stacks.append(ColumnStack(tuple(members), tuple(_joint(building, *side) for side in sides)))
    return tuple(stacks)


def beam_faces(beam: Member, node: Point) -> tuple[float, float]:
    """The elevations of a beam's soffit and top at one of its ends."""
    centroid = (beam.body_start if beam.start == node else beam.body_end)[2]
    _, low, _, high = bounds(beam.section)
    upright = float(beam.body_axes.basis[2, 2])
    return centroid + low / upright, centroid + high / upright


def _joint(building: Building, node: Point, below: Member | None, above: Member | None) -> Joint:
    beams = tuple(member for member in building.at_node[node] if member.kind != "column")
    faces = [face for beam in beams for face in beam_faces(beam, node)]
    return Joint(node, below, above, beams, min(faces, default=node[2]), max(faces, default=node[2]))
