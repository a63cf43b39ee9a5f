"""Drift, stability and separation (A.6, A.12.5)."""

from typing import Literal

from bimnsr.model.hazard import HazardZone

Neighbours = Literal["apart", "aligned", "unaligned"]

DRIFT_LIMIT = 0.010  # Table A.6.4-1, reinforced concrete
THRESHOLD_DRIFT_LIMIT = 0.004  # Table A.12.5-1, reinforced concrete
MASONRY_SHARE = 0.5  # of both limits, for masonry that may fail in shear (A.6.4.1.4)
CRACKED_DRIFT_FACTOR = 0.7  # A.6.4.1.1
CRACKED_BEAM_INERTIA = 0.35  # C.10.10.4.1
CRACKED_COLUMN_INERTIA = 0.70
CRACKED_WALL_INERTIA = 0.35
STABILITY_LIMIT = 0.30  # A.6.2.3
P_DELTA_THRESHOLD = 0.10
_LARGEST_AMPLIFIED_INDEX = 0.9  # keeps the results of a storey that has long since failed A.6.2.3 finite


def stability_index(load: float, drift: float, shear: float, height: float) -> float:
    """Q (A.6.2-2), with the drift and the shear of one and the same set of forces."""
    return load * drift / (shear * height)


def p_delta_factor(index: float) -> float:
    """On the displacements (A.6.2-3) and the forces (A.6.2.3.2) that lateral loads cause."""
    return 1 / (1 - min(index, _LARGEST_AMPLIFIED_INDEX)) if index > P_DELTA_THRESHOLD else 1.0


def setback_share(zone: HazardZone, storeys: int, neighbours: Neighbours) -> float:
    """The distance from a floor to the lot line, as a share of that floor's height (Table A.6.5-1)."""
    if zone == "low" or storeys <= 2:
        return 0.0
    if storeys == 3:
        return 0.01 if neighbours == "unaligned" else 0.0
    return {"apart": 0.01, "aligned": 0.02, "unaligned": 0.03}[neighbours]
