"""The frame of a dual system acting by itself (A.3.2.1.4 b)."""

from dataclasses import replace

from bimnsr.analysis.model import Model
from bimnsr.mechanics.frame_solver import FrameSolver, Restraints

THINNING = 1e-2


def frame_alone(model: Model) -> Model:
    """The walls still hold up what rests on them, but resist next to no shear, in their planes or across them.

    Thinner and as much harder, a shell keeps its stiffness in compression and loses that of a plate.
    """
    frame, shells = model.frame, model.frame.walls.shells
    slack = replace(
        shells,
        thickness=shells.thickness * THINNING,
        modulus=shells.modulus / THINNING,
        shear_modulus=shells.shear_modulus * THINNING,
    )
    frame = replace(frame, walls=replace(frame.walls, shells=slack))
    solver = FrameSolver(frame.nodes, frame.stiffness(), Restraints(frame.fixed, frame.springs, model.plate_of))
    return replace(model, frame=frame, solver=solver)
