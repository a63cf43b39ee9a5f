"""Which systems of A.3.2.1 resist a block along one direction."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bimnsr.analysis.model import Model
from bimnsr.analysis.seismic.blocks import Block
from bimnsr.analysis.seismic.shares import LEAST_ALIGNMENT, Shares
from bimnsr.model.geometry import Mask
from bimnsr.model.seismic import SystemKind
from bimnsr.nsr10 import systems
from bimnsr.nsr10.systems import Make

NEAR_BASE = 0.95  # of the base shear; basement walls must not speak for the storeys over them
SLAB_COLUMN_SHARE = 0.25  # of the bays
LEADING_COLUMNS = 0.5  # of a storey's shear
CHANGE_OF_BEARING = 0.25  # in the walls' share of the load, which is more than one system shows over its height
WALL_KINDS: tuple[SystemKind, ...] = ("bearing_walls", "combined", "dual")  # from that which earns least


@dataclass(frozen=True, eq=False)
class Classification:
    """`counted` are the storeys that are no light top, which A.3.2.4.2 leaves out."""

    model: Model
    block: Block
    shares: Shares
    counted: Mask
    direction: int

    @cached_property
    def walled(self) -> Mask:
        """The storeys with a system of walls. Concrete walls that take very little leave a frame a frame."""
        shares, j = self.shares, self.direction
        slight = shares.walls[j, self.counted].max() < systems.SLIGHT_WALL_SHARE
        if self.gravity_share > systems.BEARING_SHARE:
            return self.counted & (shares.walled[j] | (shares.gravity > systems.BEARING_SHARE))
        return self.counted & (shares.masonry[j] if slight else shares.walled[j])

    @property
    def wall_share(self) -> float:
        return float(self.shares.walls[self.direction, self.shares.shear >= NEAR_BASE].min().clip(0, 1))

    @property
    def gravity_share(self) -> float:
        return float(self.shares.gravity[self.counted].max())

    @property
    def has_bays(self) -> bool:
        return bool(self._bays[:, self.direction].any())

    @cached_property
    def found(self) -> SystemKind:
        """By the model alone."""
        if not self.walled.any():
            return self._frame_kind
        beams = self._bays & ~self._on_strips[:, None]
        whole = bool(beams.any(axis=0).all()) and not self._is_slab_column and not self.is_mixed
        return systems.wall_system(self.wall_share, self.gravity_share, space_frame=whole)

    @property
    def contradicts(self) -> bool:
        """Whether the project states a system that earns more than the one found, or walls where there are none."""
        stated = self.model.settings.seismic.system
        if stated == "frame":
            return self.found not in ("frame", "inverted_pendulum")
        if stated in WALL_KINDS and self.found in WALL_KINDS:
            return WALL_KINDS.index(stated) > WALL_KINDS.index(self.found)
        return stated in WALL_KINDS and (stated == "dual" or not len(self.block.walls))

    @cached_property
    def makes(self) -> tuple[Make, ...]:
        """All that stand along the direction, side by side or one over another."""
        stated = None if self.contradicts else self.model.settings.seismic.system
        if not self.walled.any():
            return Make(self.found if stated in WALL_KINDS else stated or self.found), *self._of_slight_walls(stated)
        makes = [make for kind in self._wall_kinds(stated) for make in self._of_walls(kind)]
        if (self.counted & ~self.walled).any() or self._columns_lead:
            makes.append(Make(self._frame_kind))
        return (*makes, *[Make("inverted_pendulum")] * (stated == "inverted_pendulum"))

    @property
    def is_mixed(self) -> bool:
        """A.3.2.4.1: the system changes with height."""
        if not self.walled.any():
            return False
        gravity, masonry = self.shares.gravity[self.counted], self.shares.masonry[self.direction, self.counted]
        bearing_in_part = gravity.min() <= systems.BEARING_SHARE < gravity.max() and np.ptp(gravity) > CHANGE_OF_BEARING
        return bool((self.counted & ~self.walled).any() or masonry.any() != masonry.all() or bearing_in_part)

    @property
    def open_under_walls(self) -> Mask:
        """A.3.2.4.4: the storeys with no wall along the direction that carry a system of them."""
        walled, carrying = self.shares.walled[self.direction], np.zeros(len(self.counted), bool)
        planted = self.walled & walled & ~self.shares.footed[self.direction]
        carrying[:-1] = ~walled[:-1] & planted[1:]
        return carrying

    def _wall_kinds(self, stated: SystemKind | None) -> tuple[SystemKind, ...]:
        """What may be read as either system has the limits of both, since neither is always the stricter."""
        if self.found == "bearing_walls":
            return (self.found,)
        if stated == "bearing_walls" or self.gravity_share > systems.COMPLETE_FRAME_SHARE:
            return "bearing_walls", "combined"
        return (stated if stated in WALL_KINDS else self.found,)

    def _of_walls(self, kind: SystemKind) -> Iterator[Make]:
        on_slabs = kind == "combined" and self._is_slab_column
        if (self.walled & ~self.shares.masonry[self.direction]).any() or self._has(self.shares.concrete):
            yield Make(kind, "slab_column" if on_slabs else "")
        if self._has(self.shares.masonry):
            yield Make(kind, self.model.settings.masonry.system)
            yield from [Make("slab_column")] * on_slabs

    def _of_slight_walls(self, stated: SystemKind | None) -> Iterator[Make]:
        """A frame that does not resist all the shear has neither a frame's period (Table A.4.2-1) nor its height."""
        if (self.counted & self.shares.walled[self.direction]).any():
            yield Make("combined", "slab_column" if self._is_slab_column else "")
        if stated == "bearing_walls":
            yield Make(stated)

    @property
    def _columns_lead(self) -> bool:
        """Whether they take most of the shear in a system whose row counts on walls alone (A.3.2.1.1, A.3.2.1.2 a)."""
        shares, j = self.shares, self.direction
        leading = 1 - shares.walls[j] - shares.out_of_plane[j] > LEADING_COLUMNS
        where = (shares.shear >= NEAR_BASE) | (self.counted & ~shares.walled[j])
        return (self.found == "bearing_walls" or not self.has_bays) and bool(leading[where].any())

    def _has(self, walls: Mask) -> bool:
        return bool((walls[self.direction] & self.walled).any())

    @cached_property
    def _bays(self) -> Mask:
        """The directions that each bay resists. One from wall to wall is no part of a frame."""
        frame, spans = self.model.frame, self.block.spans
        of_frame = (frame.marked(frame.ends[frame.is_column]) | ~frame.on_wall)[spans.nodes]
        return (np.abs(spans.direction @ self.block.axes.T) >= LEAST_ALIGNMENT) & (of_frame[:, :1] | of_frame[:, 1:])

    @property
    def _on_strips(self) -> Mask:
        return self.model.frame.is_strip[self.block.spans.members[:, 0]]

    @property
    def _is_slab_column(self) -> bool:
        return self.has_bays and bool(self._on_strips[self._bays[:, self.direction]].mean() > SLAB_COLUMN_SHARE)

    @property
    def _frame_kind(self) -> SystemKind:
        return "slab_column" if self._is_slab_column else "frame" if self.has_bays else "inverted_pendulum"
