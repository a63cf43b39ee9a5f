"""Cover and clear spacing of bars (C.7.6, C.7.7.1)."""

CAST_AGAINST_EARTH = 75.0
FRAME_INTERIOR = 40.0
BETWEEN_LAYERS = 25.0  # C.7.6.2


def exposed(db: float) -> float:
    """Formed concrete exposed to earth or weather (C.7.7.1(b))."""
    return 50.0 if db > 16 else 40.0


def slab_interior(db: float) -> float:
    """Slabs, walls and joists that are not exposed (C.7.7.1(c))."""
    return 40.0 if db > 36 else 20.0


def clear_spacing_in_layer(db: float, aggregate: float) -> float:
    """C.7.6.1 and C.3.3.2(c)."""
    return max(db, 25.0, 4 / 3 * aggregate)


def clear_spacing_in_column(db: float, aggregate: float) -> float:
    """C.7.6.3 and C.3.3.2(c)."""
    return max(1.5 * db, 40.0, 4 / 3 * aggregate)
