"""What is asked of the bars that run one way in a panel."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bimnsr.model.geometry import Array
from bimnsr.model.panels import Panel

Mat = tuple[str, int, int]  # the panel's name, the axis along which the bars run, and the side that they are on


@dataclass(frozen=True, eq=False)
class Effects:
    """Per unit width, with a row for each of the named combinations and a column for each station.

    `moments` holds two such arrays of magnitudes: those that stretch the panel's low face, and its high one.
    `in_plane` is the shear in the panel's plane, which its bars take as a further tension.
    """

    names: tuple[str, ...]
    moments: Array
    tension: Array
    shear: Array
    in_plane: Array | float = 0.0

    @classmethod
    def of_strip(cls, names: tuple[str, ...], moments: Array, shear: Array) -> "Effects":
        """A positive moment stretches the low face."""
        return cls(names, np.maximum([moments, -moments], 0.0), np.zeros_like(moments), np.abs(shear))


@dataclass(frozen=True, slots=True)
class Limits:
    """`ratio` is the least steel of both faces together over a `thickness`, and `covers` are of the low face and the
    high one."""

    ratio: float
    thickness: float
    ratio_clause: str
    spacing: float
    spacing_clause: str
    covers: tuple[float, float]
    cover_clause: str

    @property
    def least_steel(self) -> float:
        return self.ratio * self.thickness


@dataclass(frozen=True, eq=False)
class Way:
    """The bars along `axis`, judged at `stations`, of which those `at_supports` are on the face of one.

    `part` begins the ids of its checks of strength. With `outward` at −1, the panel mirrors another whose mats it
    shares, low face for high.
    """

    part: str
    panel: Panel
    axis: int
    stations: Array
    at_supports: NDArray[np.bool_]
    limits: Limits
    strength: Effects | None = None
    outward: int = 1

    def mat(self, side: int) -> Mat:
        return self.panel.name, self.axis, side * self.outward
