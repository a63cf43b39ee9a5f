"""Structural concrete walls."""

from bimnsr.design.walls.diagram import exhibits
from bimnsr.design.walls.reinforcing.building import reinforce
from bimnsr.design.walls.verifying.verdict import strengths, verify

__all__ = ["exhibits", "reinforce", "strengths", "verify"]
