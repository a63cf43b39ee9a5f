"""CPU time of reading each IFC of a folder into a frame, beside that of IfcOpenShell to open and mesh it.

Usage: python benchmarks/ifc_reading.py FOLDER
"""

import sys
import time
from pathlib import Path

import ifcopenshell
import ifcopenshell.geom

from bimnsr.importers.framing import frame
from bimnsr.importers.ifc import read_ifc
from bimnsr.model.findings import InputError
from bimnsr.pipeline.runtime import calculating
from bimnsr.settings.framing import Framing
from bimnsr.settings.materials import Materials


def meshed(path):
    file, options = ifcopenshell.open(path), ifcopenshell.geom.settings()  # the iterator does not keep them alive
    iterator = ifcopenshell.geom.iterator(options, file, 1)
    count = int(iterator.initialize())
    while count and iterator.get() and iterator.next():
        count += 1
    return count


@calculating()
def framed(path):
    building, _ = frame(read_ifc(path, None), Framing(), Materials())
    return len(building.members) + sum(wall.structural for wall in building.walls)


def timed(work, path):
    start = time.process_time()
    count = work(path)
    return time.process_time() - start, count


def main(folder):
    print("| File | Members and walls | bimnsr, s | Meshes | IfcOpenShell, s | Ratio |\n|---|--:|--:|--:|--:|--:|")
    for path in sorted(Path(folder).glob("*.ifc")):
        try:
            ours, members = timed(framed, path)
        except InputError:
            continue
        theirs, meshes = timed(meshed, path)
        print(
            f"| {path.stem} | {members:,} | {ours:.2f} | {meshes:,} | {theirs:.2f} | {ours / theirs:.1f} |", flush=True
        )


if __name__ == "__main__":
    main(sys.argv[1])
