"""Compare `optimize` with a search of every frame in a range, on one bay of one storey.

python -m scripts.optimize_against_exhaustive
"""

from dataclasses import replace
from itertools import combinations_with_replacement, product

from threadpoolctl import threadpool_limits

from bimnsr.design.foundations import propose_tie_beams
from bimnsr.design.sizing import sized
from bimnsr.design.sizing.optimizing import cost
from bimnsr.design.trial import trial
from bimnsr.model.building import Building
from bimnsr.model.sections import Rect, label
from tests.buildings import grid_building, settings

COLUMN_SIDES = (250, 300, 350, 400)  # the plan is square, so a turned column adds nothing
BEAM_WIDTHS, BEAM_DEPTHS = (200, 250, 300), (250, 300, 350, 400, 450)


def frame(columns: Rect, beams: Rect) -> Building:
    building = grid_building((5000,), (5000,), (3000,), columns, beams)
    tied, _ = propose_tie_beams(building, settings())
    return replace(tied, members=tuple(replace(m, group=m.kind, locked=m.kind == "tie_beam") for m in tied.members))


def main() -> None:
    tables = settings(sizing={"mode": "optimize"})
    found, _ = sized(frame(Rect(450, 450), Rect(350, 500)), tables)
    sections = dict.fromkeys(label(member.section) for member in found.reinforced.building.members)
    print(f"optimize: {cost(found, tables.prices):,.0f} with", *sections, flush=True)
    passing = []
    for column, beam in product(combinations_with_replacement(COLUMN_SIDES, 2), product(BEAM_WIDTHS, BEAM_DEPTHS)):
        if not (tried := trial(frame(Rect(*column), Rect(*beam)), tables)).shortfall:
            passing.append((cost(tried, tables.prices), label(Rect(*column)), label(Rect(*beam))))
    least, *best = min(passing)
    print(f"exhaustive: {least:,.0f} with", *best)
    print(f"optimize costs {cost(found, tables.prices) / least - 1:+.1%}")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
