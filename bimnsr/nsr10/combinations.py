"""The load combinations of B.2, as amended by Decreto 092 de 2011.

X stands for each of Lr and G in turn, and E for the earthquake already divided by R. F is stored water, and H earth.
"""

Formula = tuple[str, dict[str, float]]

ORTHOGONAL_SHARE = 0.3  # A.3.6.3.2
HALF_LIVE_LIMIT = 4.8e-3  # B.2.4.2.1: above this live load, L keeps its full factor
EARTH_FACTOR = 1.6  # B.2.4.2.6(a)
RELIEVING_EARTH_FACTOR = 0.9  # B.2.4.2.6(b), if it is permanent
_WITHOUT_WATER = ("B.2.4-6", "B.2.3-9", "B.2.3-10")


def water_and_earth(clause: str, dead: float) -> dict[str, float]:
    """The factors of F and H in a formula whose factor of D is `dead`: B.2.4.2.5, B.2.4.2.6 and B.2.3.1."""
    earth = EARTH_FACTOR if clause.startswith("B.2.4") else 0.0 if clause == "B.2.3-1" else 1.0
    return {"F": 0.0 if clause in _WITHOUT_WATER else dead, "H": earth}


def strength_formulas(half_live: bool) -> tuple[Formula, ...]:
    """B.2.4.2. With `half_live`, L takes 0.5 where it accompanies another variable load."""
    live = 0.5 if half_live else 1.0
    return (
        ("B.2.4-1", {"D": 1.4}),
        ("B.2.4-2", {"D": 1.2, "L": 1.6, "X": 0.5}),
        ("B.2.4-3", {"D": 1.2, "X": 1.6, "L": live}),
        ("B.2.4-3", {"D": 1.2, "X": 1.6, "W": 0.5}),
        ("B.2.4-4", {"D": 1.2, "W": 1.0, "L": live, "X": 0.5}),
        ("B.2.4-5", {"D": 1.2, "E": 1.0, "L": live}),
        ("B.2.4-6", {"D": 0.9, "W": 1.0}),
        ("B.2.4-7", {"D": 0.9, "E": 1.0}),
    )


SERVICE_FORMULAS: tuple[Formula, ...] = (
    ("B.2.3-1", {"D": 1.0}),
    ("B.2.3-2", {"D": 1.0, "L": 1.0}),
    ("B.2.3-3", {"D": 1.0, "X": 1.0}),
    ("B.2.3-4", {"D": 1.0, "L": 0.75, "X": 0.75}),
    ("B.2.3-5", {"D": 1.0, "Ws": 1.0}),
    ("B.2.3-6", {"D": 1.0, "E": 0.7}),
    ("B.2.3-7", {"D": 1.0, "Ws": 0.75, "L": 0.75, "X": 0.75}),
    ("B.2.3-8", {"D": 1.0, "E": 0.525, "L": 0.75, "X": 0.75}),
    ("B.2.3-9", {"D": 0.6, "Ws": 1.0}),
    ("B.2.3-10", {"D": 0.6, "E": 0.7}),
)
