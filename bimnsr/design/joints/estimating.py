"""The shear in DES joints, from the likely strengths of their beams and before any bar is placed."""

from bimnsr.design.columns.storeys import columns_of
from bimnsr.design.columns.verifying.lines import End
from bimnsr.design.joints.beam_bars import BeamFace, Entering
from bimnsr.design.joints.shape import sides
from bimnsr.design.joints.special import shear_checks
from bimnsr.model.analysis import Analysis
from bimnsr.model.building import Building
from bimnsr.model.checks import Check
from bimnsr.model.forces import EndStrength, Strengths
from bimnsr.model.members import Member

ARM = 0.92  # of a beam's depth: the lever of its bars, and the margin that its likely strength holds


def estimate(building: Building, analysis: Analysis, beam_strengths: Strengths) -> list[Check]:
    """The checks that the sections are likely to fail."""
    if all(structure.dissipation != "DES" for structure in analysis.structures):
        return []
    checks: list[Check] = []
    for storey in (storey for column in columns_of(building, analysis) for storey in column.storeys):
        joint = storey.above
        if storey.structure.dissipation == "DES":
            known = (beam for beam in joint.beams if beam.id in beam_strengths)
            faces = [_face(beam, beam_strengths[beam.id][beam.end == joint.at]) for beam in known]
            checks += shear_checks(storey, sides(storey), faces, beam_strengths) if faces else ()
    return [check for check in checks if not check.ok]


def _face(beam: Member, strength: EndStrength) -> BeamFace:
    """With one bar of unit yield in each face."""
    pulls = ((False, strength.my_positive), (True, strength.my_negative))
    bars = (Entering(moment / (ARM * beam.section.h), 0.0, 1.0, top, 0.0, 0.0, End()) for top, moment in pulls)
    return BeamFace(beam, 0.0, tuple(bars))
