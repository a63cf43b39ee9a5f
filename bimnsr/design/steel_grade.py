"""The steel that members of the seismic system may have (C.21.1.5.2)."""

from collections.abc import Sequence

from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.checks import Verdict
from bimnsr.model.findings import error

LOW_ALLOY_YIELD = 420.0  # NTC 2289


def verify_steel_grade(bars: Sequence[Bar], analysis: Analysis) -> Verdict:
    other = [bar for bar in bars if bar.fy != LOW_ALLOY_YIELD and bar.host in analysis.structure_of]
    ductile = [bar for bar in other if analysis.structure_of[bar.host].dissipation != "DMI"]
    if not ductile:
        return Verdict()
    return Verdict(findings=(error("bars.steel_grade", fy=ductile[0].fy).about(members=(b.host for b in ductile)),))
