"""Long elements broken into stretches that fit a sheet."""

import math
from collections.abc import Sequence
from itertools import pairwise

from bimnsr.exporters.dxf.details.pulled_bars import Interval

SCALES = (50.0, 75.0, 100.0, 125.0, 150.0, 200.0, 250.0, 500.0, 1000.0)


def stretches(breaks: Sequence[float], room: float, overlap: float) -> tuple[float, list[Interval]]:
    """The largest scale at which no gap between `breaks` exceeds the room, and the fewest, most even stretches.

    The first and last break are the element's ends. A stretch needs `overlap` more at each end where it is broken.
    """
    whole, widest = breaks[-1] - breaks[0], max(b - a for a, b in pairwise(breaks))
    scale = next((s for s in SCALES if min(whole, widest + 2 * overlap) <= room * s), SCALES[-1])
    if whole <= room * scale:
        return scale, [(breaks[0], breaks[-1])]
    limit = room * scale - 2 * overlap
    fewest = len(_filled(breaks, limit))
    even = (
        _filled(breaks, share * whole / fewest) for share in (1.01, 1.1, 1.2, 1.4) if share * whole / fewest < limit
    )
    return scale, next((parts for parts in even if len(parts) == fewest), _filled(breaks, limit))


def _filled(breaks: Sequence[float], limit: float) -> list[Interval]:
    parts = [(breaks[0], breaks[1])]
    for start, end in pairwise(breaks[1:]):
        if end - parts[-1][0] <= limit:
            parts[-1] = (parts[-1][0], end)
        else:
            parts.append((start, end))
    return parts


def owned(parts: Sequence[Interval], index: int) -> Interval:
    """What lies beyond an element's ends belongs to its first and its last stretch."""
    return parts[index][0] if index else -math.inf, parts[index][1] if index < len(parts) - 1 else math.inf
