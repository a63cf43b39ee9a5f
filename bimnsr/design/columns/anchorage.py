"""The lengths that vertical bars need where they end."""

import math

from bimnsr.model.materials import Grade
from bimnsr.nsr10 import development, joints

SHARE_STEP = 0.05


def length_in_joint(grade: Grade, db: float, fy: float, fc: float, *, hook: float, cb: float) -> float:
    """To develop fy in a joint. `hook` is the angle of the hook; C.21.7.5 knows only that of 90°."""
    special = development.special_joint_hook_length(db, fy, fc)
    if not hook:
        return (
            joints.straight_length(special, top=False) if grade == "DES" else development.tension_length(db, fy, fc, cb)
        )
    if grade == "DES" and hook < math.radians(135):
        return special
    return development.hook_length(db, fy, fc)


def least_length(grade: Grade, db: float, full_length: float, *, hook: float) -> float:
    """DES develops fy. The other grades may develop less (C.12.2.5, C.12.5.3(d)), down to a floor."""
    if grade == "DES":
        return full_length
    return max(8 * db, 150.0) if hook else development.LEAST_TENSION_LENGTH


def developed_share(available: float, full_length: float) -> float:
    """The part of fy that a bar develops, rounded down."""
    return min(max(math.floor(available / full_length / SHARE_STEP + 1e-6) * SHARE_STEP, SHARE_STEP), 1.0)
