"""The figures of Table A.3-7."""

from collections.abc import Iterator

from bimnsr.analysis.seismic.dynamics import Dynamics
from bimnsr.analysis.seismic.figures import Figure, has_penthouse, plan_sizes
from bimnsr.model.geometry import Array
from bimnsr.nsr10.irregularities import STIFFNESS_LIMITS_ON_THREE_STOREYS


def height_figures(dynamics: Dynamics) -> Iterator[Figure]:
    """1aA, 1bA, 2A and 3A."""
    for stiffness in dynamics.stiffness:
        yield from _soft_storeys(stiffness)
    count = len(dynamics.storeys)
    roof = count - 1 - has_penthouse(dynamics)
    mass = dynamics.floors.mass
    for below in range(count - 1):
        lighter_roof = below + 1 >= roof and mass[below + 1] < mass[below]
        lighter, heavier = sorted(mass[below : below + 2])
        if lighter > 0 and not lighter_roof:
            yield Figure("2A", below + int(mass[below + 1] > mass[below]), heavier / lighter)
    for sizes in plan_sizes(dynamics):
        for below in range(roof):
            smaller, larger = sorted(sizes[below : below + 2])
            yield Figure("3A", below + 1, larger / smaller)


def weak_storey_figures(strengths: Array) -> Iterator[Figure]:
    """5aA and 5bA, from the strength of each storey in each direction."""
    for strength in strengths:
        for storey in range(len(strength) - 1):
            if strength[storey + 1] > 0:
                yield from (Figure(code, storey, strength[storey] / strength[storey + 1]) for code in ("5aA", "5bA"))


def _soft_storeys(stiffness: Array) -> Iterator[Figure]:
    for storey in range(len(stiffness) - 1):
        own, above = stiffness[storey], stiffness[storey + 1 : storey + 4]
        if own > 0 and above[0] > 0:
            for code in ("1aA", "1bA"):
                yield Figure(code, storey, own / above[0])
                if len(above) == 3:
                    yield Figure(code, storey, own / above.mean(), STIFFNESS_LIMITS_ON_THREE_STOREYS[code])
