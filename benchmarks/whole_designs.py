"""CPU time, time per stage and peak memory of whole runs, each in a process of its own.

Usage: python benchmarks/whole_designs.py [JOB ...], where the jobs are help, demo, kept-9, kept-30 and sized-12.
The tall frames are those of `frame_analysis.py`, with solid slabs and footings. Peak memory needs a POSIX system.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

# Storeys, bays along X and Y, sizing and outputs. The first has a tenth of the members of the second.
FRAMES = {
    "kept-9": (9, 6, 5, "keep", "results"),
    "kept-30": (30, 10, 10, "keep", "results"),
    "sized-12": (12, 6, 5, "grow", None),
}
PROJECT = """format = 1
site = {{ municipality = "Medellín", soil = "C", use_group = "I" }}
loads = {{ occupancy = "housing" }}
materials = {{ fc = "35 MPa" }}
soil = {{ bearing = "600 kPa" }}
sizing = {{ mode = "{sizing}" }}
axes = {{ x = {{ {x} }}, y = {{ {y} }} }}
levels = {{ {levels} }}
columns = [{{ section = "{column}" }}]
beams = [{{ along = {axes}, section = "{beam}" }}]
slabs = [{{ area = ["A-1", "{corner}"], system = "solid", thickness = "15 cm" }}]
"""


def project_text(storeys, bays_x, bays_y, sizing):
    xs = {chr(ord("A") + bay): 6 * bay for bay in range(bays_x + 1)}
    ys = {str(bay + 1): 5 * bay for bay in range(bays_y + 1)}
    levels = {f"N{storey}": 3 * storey for storey in range(storeys + 1)}
    x, y, levels = (", ".join(f"{name} = {at}" for name, at in names.items()) for names in (xs, ys, levels))
    column, beam = ("100x100", "50x80") if storeys > 12 else ("70x70", "40x60")
    corner = f"{list(xs)[-1]}-{list(ys)[-1]}"
    return PROJECT.format(
        sizing=sizing, x=x, y=y, levels=levels, axes=[*xs, *ys], corner=corner, column=column, beam=beam
    )


def run_job(job, folder):
    """In the child process. Prints the time of each stage, from one message of progress to the next."""
    from bimnsr.pipeline.designing import run_design
    from bimnsr.project import open_project
    from bimnsr.project.flags import Flags
    from bimnsr.project.samples import sample_project

    path, only = sample_project("la-cruzada"), None
    if job in FRAMES:
        *frame, only = FRAMES[job]
        (path := folder / "project.toml").write_text(project_text(*frame), encoding="utf-8")
    starts = [("start", 0.0)]

    def progress(message):
        starts.append((message.values.get("kinds") or message.id.removeprefix("progress."), time.process_time()))

    design = run_design(open_project(path, Flags()), folder / "out", only, progress)
    stages = Counter()
    for (stage, start), end in zip(starts, [*(at for _, at in starts[1:]), time.process_time()], strict=True):
        stages[stage] += end - start
    failing = sum(not check.ok for check in design.checks)
    print(json.dumps([len(design.building.members), f"{failing:,} of {len(design.checks):,}", stages]))


def measured(command):
    with subprocess.Popen([sys.executable, *command], stdout=subprocess.PIPE, text=True) as child:
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"{command} failed")
    return output, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def opensees_time(storeys, bays_x, bays_y):
    from frame_analysis import Rect, grid_building, threadpool_limits, with_opensees

    building = grid_building((6000,) * bays_x, (5000,) * bays_y, (3000,) * storeys, Rect(700, 700), Rect(400, 600))
    start = time.process_time()
    with threadpool_limits(1):
        with_opensees(building, "Mumps")
    return time.process_time() - start


def main(jobs):
    print("| Job | Members | Failing | CPU, s | Peak MB | Stages, s |\n|---|--:|--:|--:|--:|---|")
    costs = {}
    for job in jobs:
        if job == "help":
            _, *costs[job] = min((measured(["-m", "bimnsr", "--help"]) for _ in range(5)), key=lambda run: run[1])
            print(f"| help | | | {costs[job][0]:.2f} | {costs[job][1]:.0f} | |")
            continue
        with tempfile.TemporaryDirectory() as folder:
            output, *costs[job] = measured([__file__, "--child", job, folder])
        members, failing, stages = json.loads(output)
        listed = ", ".join(f"{stage} {seconds:.1f}" for stage, seconds in stages.items())
        print(
            f"| {job} | {members:,} | {failing} | {costs[job][0]:.1f} | {costs[job][1]:,.0f} | {listed} |", flush=True
        )
    if "kept-30" in costs:
        peer = opensees_time(*FRAMES["kept-30"][:3])
        print(f"\nkept-30 takes {costs['kept-30'][0] / peer:.1f} times one analysis by OpenSeesPy ({peer:.1f} s).")
        if "kept-9" in costs:
            times, memory = (large / small for large, small in zip(costs["kept-30"], costs["kept-9"], strict=True))
            print(f"It takes {times:.1f} times the time of kept-9, and {memory:.1f} times its memory.")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--child"]:
        run_job(sys.argv[2], Path(sys.argv[3]))
    else:
        main(sys.argv[1:] or ["help", "demo", *FRAMES])
