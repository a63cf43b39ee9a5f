"""Beam-column joints: their hoops, and the checks that go on the column below each."""

from bimnsr.design.joints.estimating import estimate
from bimnsr.design.joints.reinforcing import reinforce
from bimnsr.design.joints.verifying import verify

__all__ = ["estimate", "reinforce", "verify"]
