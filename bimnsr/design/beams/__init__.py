"""Beams and tie beams: their bars, and the verdict on them."""

from bimnsr.design.beams.estimating import estimate
from bimnsr.design.beams.reinforcing.building import crowded, draft, draft_strengths, reinforce
from bimnsr.design.beams.verifying.diagram import capacity_diagram
from bimnsr.design.beams.verifying.strengths import strengths
from bimnsr.design.beams.verifying.verdict import verify

__all__ = ["capacity_diagram", "crowded", "draft", "draft_strengths", "estimate", "reinforce", "strengths", "verify"]
