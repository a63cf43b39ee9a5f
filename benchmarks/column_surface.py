"""CPU time of a column's biaxial surface, beside concreteproperties.

The section is 45 × 45 cm with 12 bars. The peer finds the moment at 10 axial loads and 24 angles of the neutral axis.
Ours is the whole table that the checks read, which is finer, and then the same 240 strengths read from it.
"""

import sys
import time
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from bimnsr.mechanics.interaction import ReinforcedSection, Steel
from bimnsr.mechanics.interaction_surface import failure_states, surface
from bimnsr.model.sections import Rect, outline
from bimnsr.nsr10.materials import beta1
from tests.mechanics.oracle_sections import oracle_moment, oracle_section

PLACES = (-165.0, -55.0, 55.0, 165.0)
LOADS = np.linspace(0.0, 3.6e6, 10)
ANGLES = np.arange(24) * np.pi / 12 - np.pi
RUNS = 20


def column():
    bars = tuple(Steel(y, z, 284.0, 420.0) for y in PLACES for z in PLACES if 165.0 in (abs(y), abs(z)))
    return ReinforcedSection(outline(Rect(450, 450)), bars, 28.0, beta1(28.0))


def with_bimnsr(loads, moments):
    section = column()
    return surface(section, failure_states(section)).strength(loads, moments)


def main():
    start = time.process_time()
    oracle = oracle_section(column())
    moments = np.array([oracle_moment(oracle, angle, load) for load in LOADS for angle in ANGLES])
    theirs, start = time.process_time() - start, time.process_time()
    for _ in range(RUNS):
        strengths = with_bimnsr(np.repeat(LOADS, len(ANGLES)), moments)
    ours = (time.process_time() - start) / RUNS
    errors = 100 * (strengths / np.linalg.norm(moments, axis=1) - 1)
    print("| bimnsr, ms | concreteproperties, s | Ratio | Difference, % |\n|--:|--:|--:|--:|")
    print(f"| {1000 * ours:.1f} | {theirs:.1f} | {theirs / ours:,.0f} | {errors.min():+.2f} to {errors.max():+.2f} |")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
