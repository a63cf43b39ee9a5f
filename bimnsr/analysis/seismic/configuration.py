"""The irregularities and the redundancy of a block, and the R that follows from them (A.3.3)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from bimnsr.analysis.seismic.dynamics import DIRECTIONS, Dynamics
from bimnsr.analysis.seismic.figures import Figure
from bimnsr.analysis.seismic.height_irregularities import height_figures, weak_storey_figures
from bimnsr.analysis.seismic.plan_irregularities import plan_figures
from bimnsr.analysis.seismic.redundancy import redundancy
from bimnsr.analysis.seismic.storey_strength import SwayStrength, end_moments
from bimnsr.analysis.seismic.wall_strength import WallStrength
from bimnsr.model.findings import InputError
from bimnsr.model.forces import Strengths
from bimnsr.model.geometry import Array
from bimnsr.model.seismic import Irregularity, IrregularityCode, Resistance
from bimnsr.nsr10 import irregularities as rules
from bimnsr.nsr10.systems import combined_in_plan


@dataclass(frozen=True, eq=False)
class Configuration:
    """`storey_strengths` are by direction, and zero until the bars are known. `unreinforced` ids had none."""

    irregularities: tuple[Irregularity, ...]
    resistance: tuple[Resistance, ...]
    storey_strengths: Array
    unreinforced: tuple[str, ...]

    @property
    def present(self) -> tuple[str, ...]:
        return tuple(test.code for test in self.irregularities if test.present)

    @property
    def r(self) -> tuple[float, ...]:
        return tuple(
            rules.dissipation_coefficient(one.r0, one.phi_a, one.phi_p, one.redundancy.factor)
            for one in self.resistance
        )


def configuration_of(
    dynamics: Dynamics, strengths: Strengths | None, earlier: Configuration | None = None
) -> Configuration:
    """What an `earlier` configuration of the block found against it stays, so R only falls and iteration ends."""
    frame = dynamics.model.frame
    moments = end_moments(frame, strengths or {})
    sways, walls = [SwayStrength(dynamics, moments, j) for j in DIRECTIONS], WallStrength(dynamics, strengths or {})
    figures = [*plan_figures(dynamics), *height_figures(dynamics)]
    storey_strengths = np.zeros((2, len(dynamics.storeys)))
    if strengths is not None:
        storey_strengths = np.array([sways[j].of_columns() + walls.of_storeys(j) for j in DIRECTIONS])
        figures += weak_storey_figures(storey_strengths)
    tests = {code: _worst(dynamics, code, [f for f in figures if f.code == code]) for code in rules.CODES}
    if earlier:
        tests |= {
            code: test
            for code, test in zip(rules.CODES, earlier.irregularities, strict=True)
            if test.present and not tests[code].present
        }
    irregularities = tuple(_decided(dynamics, tests))
    present = [test.code for test in irregularities if test.present]

    resistance = []
    for j, row in enumerate(dynamics.systems.rows):
        found = redundancy(sways[j], walls, present, earlier.resistance[j].redundancy if earlier else None)
        factors = rules.height_factor(present), rules.plan_factor(present)
        shares = dynamics.systems.directions[j].wall_share, dynamics.systems.directions[j].gravity_share
        resistance.append(Resistance(row.kind, row.row, dynamics.systems.r0[j], *factors, found, row.variant, *shares))
    columns = (frame.members[i].id for i in np.unique(dynamics.storeys.of_columns.lines.members))
    unreinforced = tuple(name for name in dict.fromkeys(columns) if name not in (strengths or {}))
    return Configuration(irregularities, _capped(resistance), storey_strengths, (*unreinforced, *walls.unreinforced))


def _capped(resistance: list[Resistance]) -> tuple[Resistance, ...]:
    """A.3.2.5 limits R and not R0, and the two differ where only one direction lacks redundancy."""

    def r0(own: Resistance, other: Resistance) -> float:
        share = other.redundancy.factor / own.redundancy.factor
        return combined_in_plan(own.r0, other.r0 * share) if own.row != other.row and share < 1 else own.r0

    return tuple(replace(own, r0=r0(own, other)) for own, other in (resistance, resistance[::-1]))


def _worst(dynamics: Dynamics, code: IrregularityCode, figures: list[Figure]) -> Irregularity:
    """A test with nothing to measure shows the figure of a perfectly regular building, at no level."""
    limit, factor = rules.LIMITS[code], rules.FACTORS[code]
    if not figures:
        return Irregularity(code, False, 0.0 if code in ("2P", "3P", "4P", "5P", "4A") else 1.0, limit, factor)
    sign = -1 if code in rules.MINIMA else 1
    worst = max(figures, key=lambda figure: round(sign * figure.value / (figure.limit or limit), 9))
    value, limit = float(worst.value), worst.limit or limit
    level = dynamics.storeys.names[worst.storey]
    return Irregularity(code, rules.beyond_limit(code, value, limit), value, limit, factor, level)


def _decided(dynamics: Dynamics, tests: dict[IrregularityCode, Irregularity]) -> Iterator[Irregularity]:
    """The engineer's word and the regulation's exemptions over the figures. An extreme type replaces its milder one."""
    options = dynamics.model.settings.seismic
    if both := [code for code in options.assume_irregularities if code in options.dismiss_irregularities]:
        raise InputError("seismic.assumed_and_dismissed", code=both[0])
    exempt = exemptions(dynamics) if options.exemptions else ()
    decided: dict[str, Irregularity] = {}
    for code, test in tests.items():
        if code == "5aA" and dynamics.systems.is_mixed and not test.present:
            test = replace(test, present=True, decision="mixed")
        if code in options.assume_irregularities and not test.present:
            test = replace(test, present=True, decision="assumed")
        elif code in options.dismiss_irregularities and test.present:
            test = replace(test, present=False, decision="dismissed")
        elif code in exempt and code not in options.assume_irregularities and test.present:
            test = replace(test, present=False, decision="exempt")
        decided[code] = test
    for name, test in decided.items():
        superseded = name in rules.EXTREME_OF and decided[rules.EXTREME_OF[name]].present
        yield replace(test, present=False) if superseded else test


def exemptions(dynamics: Dynamics) -> tuple[str, ...]:
    """The types that A.3.3.5.1, A.3.3.6 and A.3.3.7 allow to be ignored in this block."""
    required = rules.tests_required(dynamics.model.hazard.zone, dynamics.model.hazard.use_group)
    even = all(rules.drifts_are_even(ratios.tolist()) for ratios in dynamics.unit_drift_ratios)
    return tuple(
        code for code in rules.CODES if code not in required or (even and code in rules.EXCUSED_BY_EVEN_DRIFTS)
    )
