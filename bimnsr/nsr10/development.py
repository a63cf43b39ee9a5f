"""Development lengths and laps of deformed bars in normal-weight concrete (C.12, C.21.7.5)."""

import math

TOP_BAR_CONCRETE = 300.0  # fresh concrete below a horizontal bar that makes it a top bar (C.12.2.4)
LEAST_TENSION_LENGTH = 300.0
LARGEST_LAPPED_BAR = 36.0  # C.12.14.2.1
HOOK_SIDE_COVER = 65.0  # C.12.5.3(a)
HOOK_TAIL_COVER = 50.0


def _root(fc: float) -> float:
    """√f'c, capped by C.12.1.2."""
    return min(math.sqrt(fc), 8.3)


def transverse_index(area: float, spacing: float, bars: int) -> float:
    """Ktr of equation C.12-2: `area` of stirrup legs that cross the splitting plane of `bars` bars."""
    return 40 * area / (spacing * bars)


def size_factor(db: float) -> float:
    """ψs (C.12.2.4(c))."""
    return 0.8 if db <= 20 else 1.0


def _unfloored(db: float, fy: float, fc: float, cb: float, ktr: float, top: bool, coating: float) -> float:
    position_and_coating = min((1.3 if top else 1.0) * coating, 1.7)
    return fy * position_and_coating * size_factor(db) * db / (1.1 * _root(fc) * min((cb + ktr) / db, 2.5))


def tension_length(
    db: float, fy: float, fc: float, cb: float, ktr: float = 0.0, *, top: bool = False, coating: float = 1.0
) -> float:
    """ld by equation C.12-1. `cb` is the lesser of the cover to the bar's centre and half the spacing of the bars."""
    return max(_unfloored(db, fy, fc, cb, ktr, top, coating), LEAST_TENSION_LENGTH)


def tension_lap(db: float, fy: float, fc: float, cb: float, ktr: float = 0.0, *, top: bool = False) -> float:
    """A class B lap (C.12.15.1)."""
    return max(1.3 * _unfloored(db, fy, fc, cb, ktr, top, 1.0), LEAST_TENSION_LENGTH)


def least_hook_length(db: float) -> float:
    """The ldh below which no excess of steel makes a hook count (C.12.5.1)."""
    return max(8 * db, 150.0)


def hook_length(db: float, fy: float, fc: float, *, well_covered: bool = False, tied: bool = False) -> float:
    """ldh, to the outside of the hook (C.12.5).

    `well_covered`: 65 mm of side cover and 50 mm beyond the tail. `tied`: within ties at no more than 3 db.
    """
    factor = (0.7 if well_covered else 1.0) * (0.8 if tied else 1.0) if db <= 36 else 1.0
    return max(factor * 0.24 * fy * db / _root(fc), least_hook_length(db))


def special_joint_hook_length(db: float, fy: float, fc: float) -> float:
    """ldh of a 90° hook inside the confined core of a DES joint (C.21.7.5.1)."""
    return max(fy * db / (5.4 * math.sqrt(fc)), least_hook_length(db))


def compression_length(db: float, fy: float, fc: float) -> float:
    """ldc (C.12.3). Hooks do not count."""
    return max(0.24 * fy * db / _root(fc), 0.043 * fy * db, 200.0)


def compression_lap(db: float, fy: float, fc: float) -> float:
    """C.12.16.1."""
    length = max((0.071 * fy if fy <= 420 else 0.13 * fy - 24) * db, 300.0)
    return length * 4 / 3 if fc < 21 else length
