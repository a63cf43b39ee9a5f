"""Floors: solid slabs, joist floors and waffles, laid out before the frame is analysed and reinforced after it."""

from bimnsr.design.floors.laying_out import laid_out
from bimnsr.design.floors.reinforcing.building import reinforce
from bimnsr.design.floors.verifying.building import verify

__all__ = ["laid_out", "reinforce", "verify"]
