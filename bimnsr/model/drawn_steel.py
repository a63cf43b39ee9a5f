"""The reinforcement that a file holds, before it is known which element each bar belongs to."""

from dataclasses import dataclass

from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array
from bimnsr.model.meshes import WeldedMesh


@dataclass(frozen=True, slots=True, eq=False)
class Copies:
    """One bar with no host, at each of `shifts`, shape (bars, 3). `source_ids` has the product of each."""

    shape: Bar
    shifts: Array
    source_ids: tuple[str, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Unread:
    """Steel whose shape could not be read, and some points of its body, which may be none."""

    source_id: str
    points: Array


@dataclass(frozen=True, slots=True, eq=False)
class DrawnSteel:
    """`boxes` bound the solids of the file's beams and stairs, shape (solids, 2, 3): ribs are found among them.

    `sharp` has the source of each bar that is drawn with a corner in place of a bend.
    """

    bars: tuple[Copies, ...]
    meshes: tuple[WeldedMesh, ...]
    unread: tuple[Unread, ...]
    boxes: Array
    sharp: tuple[str, ...]

    @property
    def count(self) -> int:
        return sum(len(copies.shifts) for copies in self.bars)
