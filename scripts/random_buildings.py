"""Size seeded random buildings, and print for each whether it passes or what stops it.

python -m scripts.random_buildings [FIRST [LAST]]
"""

import sys
import tempfile
import time
from pathlib import Path

from bimnsr.pipeline.designing import designed
from bimnsr.project import open_project
from bimnsr.project.flags import Flags
from tests.random_projects import random_project

COUNT = 50


def outcome(seed: int, folder: Path) -> bool:
    path, started = folder / f"{seed}.toml", time.process_time()
    path.write_text(random_project(seed), encoding="utf-8")
    design = designed(open_project(path, Flags()))
    failing = sorted({f"{check.id} ({check.clause})" for check in design.checks if not check.ok})
    grade, members = design.analysis.structures[0].dissipation, len(design.building.members)
    seconds = time.process_time() - started
    print(f"{seed:3} {grade} {members:4} members {seconds:5.1f} s  {', '.join(failing) or 'pass'}", flush=True)
    return not failing


def main(first: int = 0, last: int = COUNT - 1) -> None:
    with tempfile.TemporaryDirectory() as folder:
        passed = [outcome(seed, Path(folder)) for seed in range(first, last + 1)]
    print(f"{sum(passed)} of {len(passed)} pass")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
