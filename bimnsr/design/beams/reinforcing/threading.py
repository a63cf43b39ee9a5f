"""Where a stirrup can stand among the steel that crosses its line."""

from dataclasses import replace

import numpy as np

from bimnsr.design.beams.reinforcing import marching, segments
from bimnsr.design.beams.reinforcing.groups import Group
from bimnsr.design.beams.verifying.bare_bars import BareLength
from bimnsr.design.beams.verifying.steel import Steel
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array, as_point

SAMPLE = 4.0
AGAINST_ITS_BARS = 0.9  # of overlap, within which a stirrup only touches the bars that it holds


def barred(stirrup: Bar, steel: Array, touch: float) -> list[marching.Interval]:
    """The places along the line at which it would overlap some steel by more than `touch`."""
    if not len(steel):
        return []
    path, radius = stirrup.path(), stirrup.size.diameter / 2
    low, high = path.min(axis=0) - radius, path.max(axis=0) + radius
    points = segments.sampled(segments.clipped(steel, (-segments.FAR, *low[1:]), (segments.FAR, *high[1:])), SAMPLE)
    seen = np.column_stack([np.full(len(points), path[0, 0]), points[:, 1:3]])
    met = points[segments.clearance(seen, segments.along(path, radius)) < points[:, 3] - touch]
    x, reach = met[:, 0] - path[0, 0], met[:, 3] + radius
    return list(set(zip(np.floor(x - reach).tolist(), np.ceil(x + reach).tolist(), strict=True)))


def through_support(
    group: Group, steel: Steel, length: BareLength, hoop: Bar, obstacles: Array
) -> tuple[Bar, list[float]]:
    """The hoop of a hinge, closed at the corner where its hooks are least in the way, and its places in a support."""
    far, step = segments.FAR, group.settings.detailing.spacing_step
    near = segments.clipped(obstacles, (length.start, -far, -far), (length.end, far, far))
    options = [(turned, marching.merged(barred(turned, near, AGAINST_ITS_BARS))) for turned in _mirrored(hoop)]
    hoop, blocked = min(options, key=lambda option: sum(end - start for start, end in option[1]))
    spacing = max(length.greatest_spacing(steel, hoop.size.diameter) // step * step, marching.LEAST_GAP)
    return hoop, marching.between(length.start, length.end, spacing, blocked)


def _mirrored(hoop: Bar) -> list[Bar]:
    points = np.array(hoop.points)
    centre = (points[2] + points[4]) / 2
    flips = ((1, y, z) for z in (1, -1) for y in (1, -1))
    return [replace(hoop, points=tuple(map(as_point, centre + (points - centre) * flip))) for flip in flips]
