"""Design the foundations of seeded buildings on seeded lots and soils, and list whatever fails without being told.

Run from the repository: python -m scripts.foundation_sweep FIRST LAST [walls]
"""

import sys
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from bimnsr.design.clashes import clashes
from bimnsr.design.covers import verify_cover
from bimnsr.model.geometry import Outline
from tests import wall_jobs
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


def wall_job(seed):
    """Rooms on an uneven grid, with some walls left out, cut short or given a door or a window."""
    random = np.random.default_rng(seed)
    xs, ys = (np.cumsum([0, *random.integers(25, 46, random.integers(1, 4))]) / 10 for _ in range(2))
    material, thickness = [("masonry", 14), ("concrete", 15)][seed % 2]
    sides = [((a, y), (b, y)) for y in ys for a, b in pairwise(xs)]
    sides += [((x, a), (x, b)) for x in xs for a, b in pairwise(ys)]
    walls = []
    for start, end in sides:
        outer = any(start[k] == end[k] in ticks[[0, -1]] for k, ticks in enumerate((xs, ys)))
        door, window = "start = 0.6, width = 0.9, height = 2.1", "start = 0.7, width = 1.2, sill = 0.9, height = 1.1"
        kind = random.choice(["solid", window, door] if outer else ["solid", "short", "none", door])
        line = np.array([start, np.add(start, np.subtract(end, start) * (0.6 if kind == "short" else 1))]).round(2)
        openings = f", openings = [{{ {kind} }}]" if "=" in kind else ""
        keys = f'thickness = {thickness}, material = "{material}", structural = true{openings}'
        walls += [] if kind == "none" else [f"{{ line = {line.tolist()}, {keys} }}"]
    levels = ", ".join(f"N{n} = {2.5 * n}" for n in range(random.integers(2, 6)))
    text = wall_jobs.SITE.replace("250 kPa", f"{random.choice([80, 120, 200])} kPa") + (
        f"levels = {{ {levels} }}\nwalls = [{', '.join(walls)}]\n"
        f'slabs = [{{ area = [[0, 0], [{xs[-1]}, {ys[-1]}]], system = "solid", thickness = 12 }}]\n'
    )
    half = thickness * 5
    lot = Outline.box(-half, -half, xs[-1] * 1000 + half, ys[-1] * 1000 + 3000) if seed % 3 == 0 else None
    return designed(replace(wall_jobs.building(text), lot=lot), wall_jobs.tables(text))


def main(first, last, make):
    for seed in range(first, last + 1):
        work = make(seed)
        verdict = work.verdict()
        failing = verdict.failing + verify_cover(work.building, work.bars, work.settings).failing
        faults = [f"{check.id} {check.member} {check.ratio:.2f}" for check in failing]
        faults += [finding.id for finding in work.findings + verdict.findings if finding.severity == "error"]
        faults += [f"{count} clashes"] if (count := len(clashes(work.bars + work.starters))) else []
        print(seed, sorted({footing.kind for footing in work.building.footings}), "; ".join(faults[:8]), flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:3]), wall_job if "walls" in sys.argv else job)
