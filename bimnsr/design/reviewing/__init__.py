"""The review of a building whose bars were drawn by somebody else."""

from bimnsr.design.reviewing.verdict import reviewed

__all__ = ["reviewed"]
