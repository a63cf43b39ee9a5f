"""Standard hooks and bends (C.7.1, C.7.2). Extensions are straight lengths beyond the bend."""


def inside_bend_diameter(db: float, *, stirrup: bool = False) -> float:
    """Table C.7.2, and C.7.2.2 for stirrups up to No.5 or 16M."""
    if stirrup and db <= 16:
        return 4 * db
    if db <= 25.4:
        return 6 * db
    return 8 * db if db <= 36 else 10 * db


def bend_radius(db: float, *, stirrup: bool = False) -> float:
    """The least radius of a bar's centre line (C.7.2)."""
    return (inside_bend_diameter(db, stirrup=stirrup) + db) / 2


def extension_90(db: float) -> float:
    """C.7.1.2."""
    return 12 * db


def extension_180(db: float) -> float:
    """C.7.1.1."""
    return max(4 * db, 65.0)


def stirrup_extension_90(db: float) -> float:
    """C.7.1.3(a) and (b)."""
    return 6 * db if db <= 16 else 12 * db


def stirrup_extension_135(db: float) -> float:
    """C.7.1.3(c)."""
    return 6 * db


def seismic_hook_extension(db: float) -> float:
    """C.7.1.4, for the hoops and crossties of DMO and DES."""
    return max(6 * db, 75.0)
