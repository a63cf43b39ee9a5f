"""Stairs"""

from dataclasses import replace

from bimnsr.analysis import analyse
from bimnsr.analysis.gravity.stair_loads import reactions
from bimnsr.design import stairs
from bimnsr.model.sections import Rect
from bimnsr.model.units import KN, KN_M
from tests.buildings import grid_building
from tests.stair_jobs import SETTINGS, with_stair
from tests.validation.figures import Case, Figure


def flight_between_landings():
    """1.20 m wide, between beams 5.00 m apart: a landing of 1.10 m, ten steps of 0.28 × 0.175 m, and another landing.

    h = 5.00/20 = 0.25 m; cos α = 280/330.19 = 0.8480; concrete 23.52 kN/m³; finishes 1.0 and live load 3.0 kN/m².
    Landing: D = 23.52·0.25 + 1.0 = 6.880 kN/m².
    Flight: D = 23.52·(0.25/0.8480 + 0.175/2) + 1.0·(1 + 175/280) = 10.617 kN/m².
    RD = 1.2·(6.880·1.10 + 10.617·1.40) = 26.92 kN; RL = 1.2·3.0·2.5 = 9.00 kN.
    wu = 1.2·(1.2·D + 1.6·3.0) = 15.667 and 21.048 kN/m; Ru = 15.667·1.10 + 21.048·1.40 = 46.70 kN.
    Mu = 46.70·2.5 − 15.667·1.10·1.95 − 21.048·1.40·0.70 = 62.52 kN·m; Vu at the face = 46.70 − 15.667·0.175 = 43.96 kN.
    Eight No.4 bars, d = 250 − 21 − 6.35 = 222.65 mm: a = 1032·420/(0.85·28·1200) = 15.18 mm,
    φMn = 0.9·1032·420·(222.65 − 7.59) = 83.89 kN·m; φVc = 0.75·0.17·√28·1200·222.65 = 180.3 kN.
    """
    frame = replace(grid_building((3000,), (5000,), (3000, 1750), beams=Rect(350, 550)), slabs=())
    frame = with_stair(frame, levels="N2", line=[[1.5, 1.1], [1.5, 3.9]], finishes=1.0)
    building, _ = stairs.lay_out(frame, SETTINGS)
    bars = stairs.reinforce(building, (), SETTINGS)
    verdict = stairs.verify(building, bars, analyse(building, SETTINGS), SETTINGS)
    checks, (end, _) = {check.id: check for check in verdict.checks}, reactions(building.stairs[0])
    moment, shear = checks["stair.positive_moment"], checks["stair.shear"]
    return [
        Figure.printed("Waist", building.stairs[0].waist, "250", "mm"),
        Figure.printed("Dead reaction", KN.of(end.dead), "26.92", "kN"),
        Figure.printed("Live reaction", KN.of(end.live), "9.00", "kN"),
        Figure.printed("Mu", KN_M.of(moment.demand), "62.52", "kN·m"),
        Figure.printed("φMn", KN_M.of(moment.capacity), "83.89", "kN·m"),
        Figure.printed("Vu", KN.of(shear.demand), "43.96", "kN"),
        Figure.printed("φVc", KN.of(shear.capacity), "180.3", "kN"),
    ]


CASES = (Case("A flight between two landings", "Hand calculation, shown in the test", flight_between_landings),)
