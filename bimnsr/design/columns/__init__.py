"""Columns: `reinforcing` chooses and shapes their bars, and `verifying` judges any bars from their geometry."""

from bimnsr.design.columns.diagram import interaction_diagram, interaction_diagrams
from bimnsr.design.columns.estimating import estimate
from bimnsr.design.columns.reinforcing.cages import Cages, starter_diameters
from bimnsr.design.columns.reinforcing.choosing import choose_cages
from bimnsr.design.columns.reinforcing.stacks import reinforce
from bimnsr.design.columns.verifying.verdict import strengths, verify

__all__ = [
    "Cages",
    "choose_cages",
    "estimate",
    "interaction_diagram",
    "interaction_diagrams",
    "reinforce",
    "starter_diameters",
    "strengths",
    "verify",
]
