"""The flat pieces of which retaining walls and tanks are made, in the axes of their element."""

from dataclasses import dataclass

from bimnsr.model.geometry import Axes, Outline, Point
from bimnsr.model.prisms import BodyKind, Prism

X, Y, Z = 0, 1, 2
SIDES = (-1, 1)


@dataclass(frozen=True, slots=True)
class Panel:
    """A box between two corners, which is thin along the axis `normal`. It takes in its joints with its neighbours."""

    name: str
    low: Point
    high: Point
    normal: int

    @property
    def thickness(self) -> float:
        return self.size(self.normal)

    def size(self, axis: int) -> float:
        return self.high[axis] - self.low[axis]

    def middle(self, axis: int) -> float:
        return (self.low[axis] + self.high[axis]) / 2

    def face(self, side: int) -> float:
        return (self.high if side > 0 else self.low)[self.normal]

    def across(self, axis: int) -> int:
        """The other axis in its plane."""
        return 3 - axis - self.normal

    def prism(self, element: str, axes: Axes, kind: BodyKind = "wet") -> Prism:
        (x0, y0, z0), (x1, y1, z1) = self.low, self.high
        plan = axes.to_outer([(x0, y0, 0), (x1, y0, 0), (x1, y1, 0), (x0, y1, 0)]).tolist()
        return Prism.upright(element, kind, Outline(tuple((x, y) for x, y, _ in plan)), z0, z1)
