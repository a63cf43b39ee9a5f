"""The hooks at the ends of a bar, read from its bends."""

import math
from dataclasses import dataclass

from bimnsr.model.bars import Bar
from bimnsr.nsr10 import hooks

ANGLE_TOLERANCE = math.radians(3)
ONE_BEND_DIAMETERS = 2.0  # bends with less than this between them are one


@dataclass(frozen=True, slots=True)
class Hook:
    """A turn through `angle` with a least centre-line `radius`, followed by a straight `extension`."""

    angle: float
    radius: float
    extension: float

    def turns(self, degrees: float) -> bool:
        return self.angle >= math.radians(degrees) - ANGLE_TOLERANCE

    def standard_extension(self, db: float) -> float:
        """What a main bar's hook needs (C.7.1.1, C.7.1.2)."""
        return hooks.extension_180(db) if self.turns(180) else hooks.extension_90(db)

    def is_standard(self, db: float) -> bool:
        return self.turns(90) and self.extension >= math.floor(self.standard_extension(db))


def hook_beyond(bar: Bar, leg: int, way: int) -> Hook | None:
    """The hook that follows a leg of the bar, going towards its last point for a `way` of 1 or its first for −1."""
    angle, radius = 0.0, math.inf
    while 0 <= leg + way < len(bar.straights):
        bend = leg if way > 0 else leg - 1
        angle, radius, leg = angle + bar.angles[bend], min(radius, bar.radii[bend]), leg + way
        if bar.straights[leg] > ONE_BEND_DIAMETERS * bar.size.diameter:
            break
    return Hook(angle, radius, round(bar.straights[leg])) if angle else None


def end_hooks(bar: Bar) -> tuple[Hook, Hook]:
    """The hooks of a stirrup, read inward from its two tips."""
    found = []
    for tail, way in ((0, 1), (len(bar.straights) - 1, -1)):
        turn = hook_beyond(bar, tail, way) or Hook(0.0, 0.0, 0.0)
        found.append(Hook(turn.angle, turn.radius, round(bar.straights[tail])))
    return found[0], found[1]
