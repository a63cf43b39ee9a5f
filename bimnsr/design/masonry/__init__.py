"""Structural walls of reinforced masonry (Título D)."""

from bimnsr.design.masonry.reinforcing import reinforce
from bimnsr.design.masonry.verifying import strengths, verify

__all__ = ["reinforce", "strengths", "verify"]
