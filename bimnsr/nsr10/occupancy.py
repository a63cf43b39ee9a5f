"""Uses of a floor, with their live loads (Table B.4.2.1-1) and their allowances of dead load (Table B.3.4.3-1)."""

from dataclasses import dataclass, replace
from typing import Literal

from bimnsr.model.units import KPA

BALCONY_LIVE = 5.0 * KPA.size
ALLOWANCE_STOREY_HEIGHT = 3000.0  # Table B.3.4.3-1 holds below this height from floor to floor


@dataclass(frozen=True, slots=True)
class Occupancy:
    """Pressures on plan. `corridor` and `stairs` are the live loads of the circulation that serves this use.

    `full_live` bars the factor 0.5 on L (B.2.4.2.1). `storage` adds a quarter of L to the seismic mass (A.4).
    """

    live: float
    corridor: float
    stairs: float
    partitions: float
    finishes: float
    full_live: bool = False
    storage: bool = False


def _row(*kilopascals: float, full_live: bool = False, storage: bool = False) -> Occupancy:
    live, corridor, stairs, partitions, finishes = (value * KPA.size for value in kilopascals)
    return Occupancy(live, corridor, stairs, partitions, finishes, full_live, storage)


# Where a table has no row for a use or for its circulation, that of the most similar use stands in.
OCCUPANCIES = {
    "housing": _row(1.8, 1.8, 3.0, 3.0, 1.6),
    "hotel": _row(1.8, 1.8, 3.0, 3.0, 1.6),
    "offices": _row(2.0, 3.0, 3.0, 2.0, 1.8),
    "restaurant": _row(5.0, 5.0, 5.0, 1.0, 1.8, full_live=True),
    "classrooms": _row(2.0, 5.0, 5.0, 2.0, 1.5),
    "reading_room": _row(2.0, 5.0, 5.0, 2.0, 1.5),
    "book_stacks": _row(7.0, 5.0, 5.0, 2.0, 1.5),
    "hospital": _row(2.0, 5.0, 5.0, 2.0, 1.6),
    "laboratory": _row(4.0, 5.0, 5.0, 2.0, 1.6),
    "prison": _row(2.0, 5.0, 5.0, 2.5, 1.8),
    "assembly": _row(5.0, 5.0, 5.0, 1.0, 1.8, full_live=True),
    "fixed_seats": _row(3.0, 5.0, 5.0, 1.0, 1.8, full_live=True),
    "stage": _row(7.5, 5.0, 5.0, 1.0, 1.8, full_live=True),
    "stands": _row(5.0, 5.0, 5.0, 1.0, 1.8, full_live=True),
    "retail": _row(5.0, 5.0, 5.0, 1.5, 1.4),
    "wholesale": _row(6.0, 6.0, 5.0, 1.5, 1.4),
    "light_industry": _row(5.0, 5.0, 5.0, 0.8, 1.6),
    "heavy_industry": _row(10.0, 10.0, 5.0, 0.8, 1.6),
    "light_storage": _row(6.0, 6.0, 5.0, 1.5, 1.5, storage=True),
    "heavy_storage": _row(12.0, 12.0, 5.0, 1.5, 1.5, storage=True),
    "parking": _row(2.5, 2.5, 3.0, 0.2, 1.0, full_live=True),
    "goods_parking": _row(5.0, 5.0, 3.0, 0.2, 1.0, full_live=True),
    "roof_garden": _row(5.0, 5.0, 5.0, 0.0, 1.8, full_live=True),
}

ANCILLARY_USES = ("corridor", "stairs", "balcony", "terrace")
"""Parts of a floor whose loads depend on the use that they serve."""

USES = (*OCCUPANCIES, *ANCILLARY_USES)

OccupancyName = Literal[
    "housing", "hotel", "offices", "restaurant", "classrooms", "reading_room", "book_stacks", "hospital", "laboratory",
    "prison", "assembly", "fixed_seats", "stage", "stands", "retail", "wholesale", "light_industry", "heavy_industry",
    "light_storage", "heavy_storage", "parking", "goods_parking", "roof_garden",
]  # fmt: skip
UseName = OccupancyName | Literal["corridor", "stairs", "balcony", "terrace"]


def ancillary(use: str, served: Occupancy) -> Occupancy:
    """Tables B.4.2.1-1 and B.4.2.1-2: a corridor, stair, balcony or terrace of a floor with the use `served`."""
    live = {"corridor": served.corridor, "stairs": served.stairs, "balcony": BALCONY_LIVE, "terrace": served.live}
    return replace(served, live=live[use], storage=False)
