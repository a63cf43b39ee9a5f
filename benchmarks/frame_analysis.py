"""CPU time of one frame analysis, beside OpenSeesPy at its best settings.

Both build the model with rigid diaphragms, solve four cases of beam loads and four of storey loads, find three modes
per storey (36 at most), and give the end forces of every member in each. The last column is all of `analyse`, which
adds the load path, every station, the combination of modes and the checks of Título A.
"""

import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import openseespy.opensees as ops
from scipy.sparse import csr_array, vstack
from threadpoolctl import threadpool_limits

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from bimnsr.analysis import analyse
from bimnsr.analysis.diaphragms import plate_of_nodes, rigid_plates
from bimnsr.analysis.frame import frame_of
from bimnsr.analysis.seismic.masses import movement
from bimnsr.mechanics.frame_elements import NODE_DOFS, RZ
from bimnsr.mechanics.frame_loads import BarLoads, LoadedBars, Stations, start_forces
from bimnsr.mechanics.frame_solver import FrameSolver, Restraints
from bimnsr.mechanics.modes import Inertia, natural_modes
from bimnsr.mechanics.section_stiffness import section_properties
from bimnsr.model.sections import Rect
from bimnsr.settings.seismic import Seismic
from tests.buildings import grid_building, settings

FRAMES = ((5, 4, 3, "SparseGeneral"), (12, 6, 5, "Mumps"), (30, 10, 10, "Mumps"))
BEAM_LOADS = (10.0, 15.0, 20.0, 25.0)
FLOOR_MASSES = (400.0, 400.0, 4e10)
CENTRE = (11_000.0, 8000.0)
RUNS = 3


def mode_count(building):
    return min(3 * (len(building.levels) - 1), 36)


def with_bimnsr(building):
    frame = frame_of(building, Seismic())
    rigidities = replace(frame.elements.rigidities, shear_flexibility=np.zeros((len(frame.members), 2)))
    elements, nodes, plates = replace(frame.elements, rigidities=rigidities), frame.nodes, rigid_plates(building, frame)
    restraints = Restraints(frame.fixed, frame.springs, plate_of_nodes(plates, len(nodes)))
    solver = FrameSolver(nodes, elements.stiffness(), restraints)
    anchors, floors = np.array([plate.nodes[0] for plate in plates]), len(plates)
    turning = csr_array((np.ones(floors), NODE_DOFS * anchors + RZ, np.arange(floors + 1)), (floors, frame.fixed.size))
    rows = csr_array(vstack([*(movement(nodes, anchors, np.tile(CENTRE, (floors, 1)), a) for a in np.eye(2)), turning]))
    modes = natural_modes(solver, Inertia(rows, np.repeat(FLOOR_MASSES, floors)), mode_count(building))
    pushed = solver.displacements(rows.T @ np.repeat(np.eye(3)[:, [0, 1, 2, 0]], floors, axis=0))
    start_forces(elements, elements.basic_forces(np.hstack([pushed, modes.first(mode_count(building)).shapes])))
    beams, ends = np.flatnonzero(~frame.is_column), Stations.at(np.outer(elements.length, [0, 1]))
    for load in BEAM_LOADS:
        spread = np.outer(elements.length[beams], [0, 1, 0, 0]) + np.array([0, 0, load, load])
        bars = LoadedBars(
            elements, BarLoads(beams, spread, 0 * spread[:, 0], beams[:0], spread[:0, :2], 0 * frame.springs)
        )
        bars.section_forces(solver.displacements(bars.node_loads()[:, None]), ends)
    return modes.periods[0]


def opensees_model(building):
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    node = {point: tag for tag, point in enumerate(building.at_node, 1)}
    for point, tag in node.items():
        ops.node(tag, *point)
    for support in building.supports:
        ops.fix(node[support.at], *[1] * 6)
    ops.geomTransf("Linear", 1, 0, 1, 0)
    ops.geomTransf("Linear", 2, 0, 0, 1)
    for tag, member in enumerate(building.members, 1):
        s, modulus = section_properties(member.section), member.concrete.ec
        properties = s.area, modulus, modulus / 2.4, s.torsion, s.iy, s.iz, 1 if member.kind == "column" else 2
        ops.element("elasticBeamColumn", tag, node[member.start], node[member.end], *properties)
    masters = range(len(node) + 1, len(node) + len(building.levels))
    for master, level in zip(masters, building.levels[1:], strict=True):
        ops.node(master, *CENTRE, level.elevation)
        ops.fix(master, 0, 0, 1, 1, 1, 0)
        ops.mass(master, *FLOOR_MASSES[:2], 0, 0, 0, FLOOR_MASSES[2])
        ops.rigidDiaphragm(3, master, *(tag for point, tag in node.items() if point[2] == level.elevation))
    return masters


def with_opensees(building, system):
    """Each case, and each mode as its inertia forces, is a step of one factored analysis."""
    masters, count = opensees_model(building), mode_count(building)
    beams = [tag for tag, member in enumerate(building.members, 1) if member.kind != "column"]
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system(system)
    ops.algorithm("Linear", "-factorOnce")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    steps = iter(range(1, 1000))

    def pattern():
        tag = next(steps)
        ops.timeSeries("Rectangular", tag, tag - 0.5, tag + 0.5)
        ops.pattern("Plain", tag, tag)

    def step(forces=(), read=True):
        if len(forces):
            pattern()
            for master, (x, y, turn) in zip(masters, np.reshape(forces, (3, -1)).T.tolist(), strict=True):
                ops.load(master, x, y, 0, 0, 0, turn)
        ops.analyze(1)
        for tag in range(1, len(building.members) + 1) if read else ():
            ops.eleResponse(tag, "localForce")
        return [ops.nodeDisp(master, dof) for dof in (1, 2, 6) for master in masters]

    for load in BEAM_LOADS:
        pattern()
        ops.eleLoad("-ele", *beams, "-type", "-beamUniform", 0.0, -load)
    for _ in BEAM_LOADS:
        step()
    for direction in (0, 1, 2, 0):
        step(np.repeat(np.eye(3)[direction], len(masters)))
    root = np.sqrt(np.repeat(FLOOR_MASSES, len(masters)))
    if count < len(root):
        values = np.array(ops.eigen(count))
        shapes = [[ops.nodeEigenvector(m, k + 1, dof) for dof in (1, 2, 6) for m in masters] for k in range(count)]
    else:  # ARPACK cannot return every mode, and the dense solver is far slower than unit loads.
        flexibility = np.array([step(load, read=False) for load in np.eye(len(root))])
        inverses, vectors = np.linalg.eigh(root[:, None] * flexibility * root)
        values, shapes = 1 / inverses[::-1], vectors.T / root
    for shape in shapes:
        step(root**2 * shape)
    return 2 * np.pi / np.sqrt(values[0])


def best_time(work, *arguments):
    times = []
    for _ in range(RUNS):
        start = time.process_time()
        result = work(*arguments)
        times.append(time.process_time() - start)
    return min(times), result


def main():
    print("| Storeys | Members | bimnsr, s | OpenSeesPy, s | Ratio | Whole `analyse`, s |\n|--:|--:|--:|--:|--:|--:|")
    for storeys, bays_x, bays_y, system in FRAMES:
        building = grid_building((6000,) * bays_x, (5000,) * bays_y, (3000,) * storeys, Rect(700, 700), Rect(400, 600))
        ours, period = best_time(with_bimnsr, building)
        theirs, reference = best_time(with_opensees, building, system)
        if abs(period / reference - 1) > 1e-6:
            sys.exit(f"The first periods differ: {period} and {reference} s")
        whole, _ = best_time(analyse, building, settings())
        print(
            f"| {storeys} | {len(building.members):,} | {ours:.3f} | {theirs:.2f} | {theirs / ours:.1f} | {whole:.2f} |"
        )


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
