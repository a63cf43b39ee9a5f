"""The steel of one wall in its own plane: distances along the wall, and elevations."""

from dataclasses import dataclass

from bimnsr.model.materials import BarSize


@dataclass(frozen=True, slots=True)
class Vertical:
    """A bar in a cell, `offset` from the middle of the wall.

    It is as good as a straight bar from `low` to `high`, which take in what its laps and its hooks are worth.
    """

    at: float
    size: BarSize
    low: float
    high: float
    offset: float = 0.0


@dataclass(frozen=True, slots=True)
class Run:
    """`count` horizontal bars side by side, in a bond beam or in a joint. `hooked` is of its start and its end."""

    z: float
    start: float
    end: float
    size: BarSize
    count: int
    offset: float
    hooked: tuple[bool, bool] = (True, True)

    @property
    def area(self) -> float:
        return self.count * self.size.area


@dataclass(frozen=True, slots=True)
class Tie:
    """A short vertical with a hook at each end, over an opening or under one."""

    at: float
    size: BarSize
    bottom: float
    top: float


@dataclass(frozen=True, slots=True)
class Hoop:
    """Round the cells of a boundary element."""

    z: float
    start: float
    end: float
    size: BarSize


@dataclass(frozen=True, slots=True)
class WallSteel:
    """Every cell is grouted if the wall is `solid`, and otherwise those that have a bar."""

    fy: float
    solid: bool
    verticals: tuple[Vertical, ...] = ()
    bond_beams: tuple[Run, ...] = ()
    wires: tuple[Run, ...] = ()
    ties: tuple[Tie, ...] = ()
    hoops: tuple[Hoop, ...] = ()
