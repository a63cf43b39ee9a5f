"""The verdict on joints, from concrete, bars and forces alone. A joint's checks go on the column below it."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from bimnsr.design.columns.beam_moments import lightly_loaded_top, sways
from bimnsr.design.columns.demands import Loading
from bimnsr.design.columns.storeys import SIDE_BY_AXIS
from bimnsr.design.columns.verifying.placed import PlacedColumn, PlacedStorey, placed_columns
from bimnsr.design.joints import special
from bimnsr.design.joints.beam_bars import BeamBars
from bimnsr.design.joints.hoop_checks import hoop_checks
from bimnsr.design.joints.shape import confined_faces, sides
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.checks import Check, Verdict, governing
from bimnsr.model.findings import Finding, error, warning
from bimnsr.model.forces import Strengths
from bimnsr.model.members import Member
from bimnsr.model.units import KN, KN_M, MPA, NONE
from bimnsr.nsr10 import joints
from bimnsr.settings import Settings

STRONG_COLUMN_CLAUSES = {"DMO": "C.21.3.6.2", "DES": "C.21.6.2.2"}


def verify(
    building: Building, bars: Sequence[Bar], analysis: Analysis, settings: Settings, beam_strengths: Strengths
) -> Verdict:
    judge = _Judge(building, bars, analysis, settings, beam_strengths)
    checks = [check for stack in placed_columns(building, bars, analysis) for check in judge.stack(stack)]
    return Verdict(governing([*checks, *_share_checks(building, analysis, judge.set_aside)]), tuple(judge.findings()))


class _Judge:
    def __init__(
        self, building: Building, bars: Sequence[Bar], analysis: Analysis, settings: Settings, beam_strengths: Strengths
    ) -> None:
        self.loading, self.beam_bars = Loading(analysis, settings), BeamBars(building, bars)
        self.beam_strengths, self.cover = beam_strengths, settings.detailing.cover
        self.set_aside: list[Member] = []
        self.weak_tops: list[str] = []
        self.unknown_beams: list[str] = []

    def stack(self, stack: PlacedColumn) -> Iterator[Check]:
        """A column without bars has already failed, and its joints are passed over."""
        lowest = stack.storeys[0]
        if lowest.lines and lowest.storey.below.beams and stack.column.grounded:
            yield from hoop_checks(lowest, above=False, confined=False)
        for placed in stack.storeys:
            storey = placed.storey
            if not (placed.lines and storey.above.framed):
                continue
            grade, found = storey.structure.dissipation, sides(storey)
            yield from hoop_checks(placed, above=True, confined=len(confined_faces(found)) == 4)
            if storey.above.slab:
                continue
            yield from _floor_concrete(placed)
            if grade != "DMI":
                yield from self._strong_column(placed)
            if grade == "DES":
                faces = [self.beam_bars.at(side.beam, storey.above.at) for side in found]
                yield from special.shear_checks(storey, found, faces, self.beam_strengths)
                yield from special.bar_checks(storey, found, faces, self.cover)

    def findings(self) -> Iterator[Finding]:
        if self.weak_tops:
            yield warning("joint.weak_top", count=len(self.weak_tops)).about(members=self.weak_tops)
        if self.set_aside:
            yield warning("joint.set_aside", count=len(self.set_aside)).about(members=(m.id for m in self.set_aside))
        if self.unknown_beams:
            yield error("joint.unknown_beams").about(members=self.unknown_beams)

    def _strong_column(self, placed: PlacedStorey) -> Iterator[Check]:
        storey, grade = placed.storey, placed.storey.structure.dissipation
        self.unknown_beams += [beam.id for beam in storey.above.beams if beam.id not in self.beam_strengths]
        beams = sways(storey, self.beam_strengths)
        if not len(beams.moments):
            return
        parts, forces = [], []
        for column in placed.stack.storeys[placed.index : placed.index + 2]:
            head = column is placed
            axial = np.array(self.loading.seismic_axial(column.storey))
            directions = beams.compressing(column.storey.member, head=head)
            found = column.faces[head].developed.nominal.strength(axial[:, None], directions) if column.lines else None
            parts.append(np.zeros(len(directions)) if found is None else found.min(axis=0))
            forces.append(axial)
        worst = int((beams.moments / np.maximum(sum(parts), 1.0)).argmax())
        below, above = float(parts[0][worst]), float(parts[1][worst]) if len(parts) > 1 else 0.0
        inputs = {"Mnb": (float(beams.moments[worst]), KN_M), "Mbelow": (below, KN_M), "Mabove": (above, KN_M)}
        inputs |= {"Pmin": (float(forces[0][0]), KN), "Pmax": (float(forces[0][1]), KN)}
        grow = SIDE_BY_AXIS[int(np.abs(beams.compressing(storey.member, head=True)[worst]).argmax())]
        needed, clause = joints.STRONG_COLUMN * inputs["Mnb"][0], STRONG_COLUMN_CLAUSES[grade]
        check = Check(
            "joint.strong_column",
            storey.member.id,
            clause,
            needed,
            below + above,
            KN_M,
            inputs,
            "",
            storey.above.at,
            grow,
        )
        if check.ok:
            yield check
        elif storey.above.above is None and lightly_loaded_top(storey, self.loading.on(storey)):
            self.weak_tops.append(storey.member.id)
        elif grade == "DMO" and all(lower.storey.leaning for lower in placed.stack.storeys[: placed.index + 1]):
            self.set_aside.append(storey.member)
        else:
            yield check


def _floor_concrete(placed: PlacedStorey) -> Iterator[Check]:
    """A column of much stronger concrete than the floor that it passes through needs its own concrete in the joint."""
    joint, member = placed.storey.above, placed.storey.member
    floor = min(beam.concrete.fc for beam in joint.beams)
    if joint.above and floor < member.concrete.fc:
        effective = joints.effective_strength(member.concrete.fc, floor, corner=len(joint.beams) < 3)
        inputs = {"fcs": (floor, MPA), "k": (effective / floor, NONE)}
        yield Check(
            "joint.floor_concrete", member.id, "C.10.12", member.concrete.fc, effective, MPA, inputs, place=joint.at
        )


def _share_checks(building: Building, analysis: Analysis, set_aside: list[Member]) -> Iterator[Check]:
    """No more than a tenth of a storey's columns may be left out of the lateral system."""

    def storey_of(member: Member) -> tuple[str, str]:
        return analysis.structure_of[member.id].id, building.level_near(member.end[2]).name

    weak = Counter(map(storey_of, set_aside))
    every = Counter(map(storey_of, building.columns)) if weak else weak
    for member in set_aside:
        count, total = weak[storey_of(member)], every[storey_of(member)]
        inputs = {"n": (float(total), NONE)}
        yield Check("joint.weak_share", member.id, "C.21.3.6.3", count, joints.WEAK_COLUMN_SHARE * total, NONE, inputs)
