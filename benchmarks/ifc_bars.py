"""CPU time of writing 20,000 hoops to an IFC4 file, beside `ifcopenshell.api`.

Ours is all of `write_ifc`: a frame of 1,000 members with its analysis model, and a set of 20 hoops in each member, in
40 shapes. The peer writes the hoops alone, as its documentation does: a product, a placement, a solid, a storey and a
material for each. It is timed on a sample and scaled, which flatters it, as its cost per bar rises with the file.
"""

import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from ifcopenshell.api import aggregate, context, geometry, material, project, root, spatial, unit
from ifcopenshell.util.shape_builder import ShapeBuilder

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from bimnsr.exporters.ifc import write_ifc
from tests.buildings import grid_building, settings
from tests.exporters.ifc.small_designs import design_of, hoops

SETS, PER_SET, SHAPES = 1000, 20, 40
SAMPLE = 2000


def job():
    building = grid_building((5000,) * 5, (5000,) * 4, (3000,) * 13)
    building = replace(building, members=building.members[:SETS], slabs=())
    bars = [hoops(member, PER_SET, cover=40 + i % SHAPES) for i, member in enumerate(building.members)]
    return design_of(building, bars)


def with_api(design, path):
    file = project.create_file("IFC4")
    whole = root.create_entity(file, "IfcProject")
    unit.assign_unit(file)
    model = context.add_context(file, "Model")
    body = context.add_context(file, "Model", "Body", "MODEL_VIEW", parent=model)
    storey = root.create_entity(file, "IfcBuildingStorey")
    aggregate.assign_object(file, [storey], whole)
    steel, builder = material.add_material(file, "Steel"), ShapeBuilder(file)
    for bar in design.bars[: SAMPLE // PER_SET]:
        arcs = [point for bend in bar.bends for point in (bend.start, bend.middle, bend.end)]
        points = np.array([bar.points[0], *arcs, bar.points[-1]]).tolist()
        products = []
        for shift in bar.shifts:
            product = root.create_entity(file, "IfcReinforcingBar", "LIGATURE", bar.mark)
            curve = builder.polyline(points, arc_points=list(range(2, len(points) - 1, 3)))
            solid = builder.create_swept_disk_solid(curve, bar.size.diameter / 2)
            geometry.assign_representation(file, product, builder.get_representation(body, [solid]))
            matrix = np.eye(4)
            matrix[:3, 3] = shift / 1000
            geometry.edit_object_placement(file, product, matrix)
            products.append(product)
        spatial.assign_container(file, products, storey)
        material.assign_material(file, products, material=steel)
    file.write(path)


def timed(work, *arguments):
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def main():
    design, scale = job(), SETS * PER_SET / SAMPLE
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "bars.ifc"
        theirs = scale * timed(with_api, design, path)
        print("| Way | Whole file, s | Bars alone, s | MB | Ratio, whole file | Ratio, bars alone |")
        print("|---|--:|--:|--:|--:|--:|")
        print(f"| `ifcopenshell.api`, from {SAMPLE:,} | | {theirs:.1f} | {scale * path.stat().st_size / 1e6:.1f} | | |")
        frame = min(timed(write_ifc, replace(design, bars=()), settings(), path) for _ in range(2))
        for name, per_bar in (("bimnsr, sets", False), ("bimnsr, a product per bar", True)):
            whole = timed(write_ifc, design, settings(ifc={"product_per_bar": per_bar}), path)
            bars, size = whole - frame, path.stat().st_size / 1e6
            print(f"| {name} | {whole:.2f} | {bars:.2f} | {size:.1f} | {theirs / whole:.0f} | {theirs / bars:.0f} |")


if __name__ == "__main__":
    main()
