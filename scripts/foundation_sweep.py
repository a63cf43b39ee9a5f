"""Design the foundations of seeded buildings on seeded lots and soils, and list whatever fails without being told.

Run from the repository: python -m scripts.foundation_sweep FIRST LAST
"""

import sys
from dataclasses import replace

import numpy as np
import shapely

from bimnsr.design.clashes import clashes
from bimnsr.design.covers import verify_cover
from bimnsr.model.geometry import Outline
from tests.buildings import settings
from tests.foundation_jobs import designed
from tests.random_buildings import irregular_building


def job(seed):
    random = np.random.default_rng(seed)
    building = irregular_building(seed)
    feet = shapely.union_all([column.footprint() for column in building.columns])
    lots = [None, feet.envelope, feet.convex_hull, feet.convex_hull.buffer(600, join_style="mitre")]
    lot = lots[seed % len(lots)]
    piles = {"diameter": random.choice([0.4, 0.6, 1.0]), "length": 12, "capacity": 600, "uplift": 200, "subgrade": 1e4}
    tables = settings(
        str(random.choice(["DMI", "DMO", "DES"])),
        soil={"bearing": int(random.choice([70, 120, 200, 400]))},
        foundations={"piles": piles, "system": str(random.choice(["auto", "auto", "auto", "raft", "piles"]))},
    )
    return designed(replace(building, lot=lot and Outline.of(lot)), tables)


def main(first, last):
    for seed in range(first, last + 1):
        work = job(seed)
        verdict = work.verdict()
        failing = verdict.failing + verify_cover(work.building, work.bars, work.settings).failing
        faults = [f"{check.id} {check.member} {check.ratio:.2f}" for check in failing]
        faults += [finding.id for finding in work.findings + verdict.findings if finding.severity == "error"]
        faults += [f"{count} clashes"] if (count := len(clashes(work.bars + work.starters))) else []
        print(seed, sorted({footing.kind for footing in work.building.footings}), "; ".join(faults[:8]), flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:3]))
