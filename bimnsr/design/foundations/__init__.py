"""Footings, rafts, piles and tie beams: proposed, sized, reinforced, and verified from their bars."""

from bimnsr.design.foundations.pressure import soil_pressures
from bimnsr.design.foundations.reinforcement import reinforce
from bimnsr.design.foundations.sizing import size
from bimnsr.design.foundations.tie_actions import with_tie_actions
from bimnsr.design.foundations.ties import propose_tie_beams
from bimnsr.design.foundations.verification import verify

__all__ = ["propose_tie_beams", "reinforce", "size", "soil_pressures", "verify", "with_tie_actions"]
