"""Stairs and ramps: given supports before the frame is analysed, and bars once it has its own."""

from bimnsr.design.stairs.layout.stairs import lay_out
from bimnsr.design.stairs.reinforcing.stairs import reinforce
from bimnsr.design.stairs.verifying.stairs import verify

__all__ = ["lay_out", "reinforce", "verify"]
