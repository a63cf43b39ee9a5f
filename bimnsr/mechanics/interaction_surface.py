"""The P-M-M surface of a section as a table, in which thousands of load points are looked up at once."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bimnsr.mechanics.interaction import CRUSHING_STRAIN, ReinforcedSection, States, at_depths, extent
from bimnsr.model.geometry import Array

NORMALS = 64
LEVELS = 129
BEARINGS = 256
# Depths of the neutral axis over that of the section, closest where the surface turns fastest.
DEPTHS = np.concatenate([[1e-6, 0.01], np.linspace(0.02, 0.7, 46), np.linspace(0.73, 1.2, 12), [1.35, 1.6, 2.2, 4, 50]])
KINK_STRAINS = np.array([0.002, 0.005])  # of the extreme bar, at which design surfaces have an edge


@dataclass(frozen=True, slots=True, eq=False)
class Surface:
    """`radii` holds the strength by level of axial force and by bearing of the moment.

    Moments are divided by `sides`, so that the contours of a long section are as round as those of a square one.
    """

    tension: float
    compression: float
    sides: Array
    radii: Array

    def strength(self, axial: ArrayLike, moment: ArrayLike) -> Array:
        """The moment resisted at each axial force in the direction of each moment; 0 beyond the axial strengths."""
        scaled = np.asarray(moment, dtype=float) / self.sides
        bearing = np.arctan2(scaled[..., 1], scaled[..., 0])
        level = (np.asarray(axial, dtype=float) - self.tension) / (self.compression - self.tension) * (LEVELS - 1)
        level = np.clip(level, 0, LEVELS - 1)
        turn = (bearing + np.pi) * (BEARINGS / (2 * np.pi))
        row, column = np.minimum(level.astype(int), LEVELS - 2), np.minimum(turn.astype(int), BEARINGS - 1)
        up, around = level - row, turn - column
        lower = self.radii[row, column] * (1 - around) + self.radii[row, column + 1] * around
        upper = self.radii[row + 1, column] * (1 - around) + self.radii[row + 1, column + 1] * around
        return (lower + (upper - lower) * up) * np.hypot(
            self.sides[0] * np.cos(bearing), self.sides[1] * np.sin(bearing)
        )


def failure_states(section: ReinforcedSection) -> States:
    """States that cover the whole surface."""
    if not _is_symmetric(section):
        return _states_at(section, NORMALS)
    quarter = _states_at(section, NORMALS // 4 + 1)
    rows, turn = _in_first_quadrant(np.arange(NORMALS), NORMALS), np.arange(NORMALS) * (2 * np.pi / NORMALS)
    signs = np.where(np.column_stack([np.cos(turn), np.sin(turn)]) < -1e-9, -1.0, 1.0)[:, None]
    return States(quarter.depth[rows], quarter.axial[rows], quarter.moment[rows] * signs, quarter.strain[rows])


def _is_symmetric(section: ReinforcedSection) -> bool:
    """About both axes."""
    parts = ({(*corner, 0.0, 0.0) for corner in section.outline}, {(b.y, b.z, b.area, b.fy) for b in section.bars})
    mirrored = all((-y, z, *rest) in part and (y, -z, *rest) in part for part in parts for y, z, *rest in part)
    return mirrored and len(parts[1]) == len(section.bars) and len(section.outline) == 4


def _in_first_quadrant(steps: NDArray[np.intp], full_turn: int) -> NDArray[np.intp]:
    """The mirror image of each of some equal steps round a circle."""
    half = steps % (full_turn // 2)
    return np.minimum(half, full_turn // 2 - half)


def _states_at(section: ReinforcedSection, count: int) -> States:
    """For the first few normals."""
    angles = np.arange(count) * (2 * np.pi / NORMALS)
    normals = np.column_stack([np.cos(angles), np.sin(angles)]) / np.ptp(section.corners, axis=0)
    normals /= np.linalg.norm(normals, axis=1)[:, None]
    to_last_bar = (normals @ section.corners.T).max(axis=1) - (normals @ section.steel[:, :2].T).min(axis=1)
    at_kinks = np.maximum(to_last_bar, 1.0)[:, None] * CRUSHING_STRAIN / (CRUSHING_STRAIN + KINK_STRAINS)
    return at_depths(section, normals, np.sort(np.hstack([extent(section, normals)[:, None] * DEPTHS, at_kinks])))


def surface(section: ReinforcedSection, states: States, factor: Callable[[Array], Array] = np.ones_like) -> Surface:
    """The surface through `states`, each multiplied by the `factor` for the strain of its extreme bar."""
    reduction = factor(states.strain)
    sides = np.ptp(section.corners, axis=0)
    # A factor that rises faster than the axial force falls folds the surface over; the inner sheet is the safe one.
    axial = np.minimum.accumulate((states.axial * reduction)[:, ::-1], axis=1)[:, ::-1]
    moment = (states.moment[..., 0] / sides[0] + 1j * states.moment[..., 1] / sides[1]) * reduction
    levels = np.linspace(axial[:, 0].max(), axial[:, -1].min(), LEVELS)
    contours = np.column_stack([np.interp(levels, *meridian) for meridian in zip(axial, moment, strict=True)])
    bearings = np.linspace(-np.pi, np.pi, BEARINGS + 1)
    if _is_symmetric(section):
        quarter = _radii(contours, bearings[BEARINGS // 2 : 3 * BEARINGS // 4 + 1])
        radii = quarter[:, _in_first_quadrant(np.arange(BEARINGS + 1), BEARINGS)]
    else:
        radii = _radii(contours, bearings)
    # Where the strength steps up below a level, reading between levels must not bring the step forward.
    radii[:-2] = np.clip(2 * radii[1:-1] - radii[2:], 0.0, radii[:-2])
    return Surface(float(levels[0]), float(levels[-1]), sides, radii)


def eroded(strength: Surface) -> Surface:
    """The least strength within two bearings either way, for contours that a changing factor makes double back."""
    radii = np.min([np.roll(strength.radii[:, :-1], shift, axis=1) for shift in range(-2, 3)], axis=0)
    return replace(strength, radii=np.column_stack([radii, radii[:, 0]]))


def _radii(contours: Array, bearings: Array) -> Array:
    """Where rays from the origin meet each contour; 0 for a contour that does not go round the origin."""
    angles = np.angle(contours)
    order = np.argsort(angles, axis=1)
    angles, points = np.take_along_axis(angles, order, axis=1), np.take_along_axis(contours, order, axis=1)
    around = np.diff(angles, axis=1, append=angles[:, :1] + 2 * np.pi).max(axis=1) < 0.99 * np.pi
    # Adding a different multiple of this to each row lets one search serve them all.
    rows = np.arange(len(contours))[:, None]
    after = np.searchsorted((angles + 10 * rows).ravel(), bearings + 10 * rows) - rows * NORMALS
    first, second = points[rows, (after - 1) % NORMALS], points[rows, after % NORMALS]
    chord = second - first
    reach, facing = (first.conj() * chord).imag, (np.exp(-1j * bearings) * chord).imag
    radii = np.divide(reach, facing, out=np.abs(first), where=np.abs(facing) > 1e-6)
    return np.where(around[:, None], np.clip(radii, 0.0, np.maximum(np.abs(first), np.abs(second))), 0.0)
