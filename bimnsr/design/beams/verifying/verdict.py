"""Every check of every line, and what lies outside their scope."""

from collections.abc import Sequence

from bimnsr.design.beams.actions import Actions, Loading
from bimnsr.design.beams.lines import Line, lines_of
from bimnsr.design.beams.verifying.bare_bars import check_bare_bars
from bimnsr.design.beams.verifying.bending import check_bending
from bimnsr.design.beams.verifying.continuity import check_continuity
from bimnsr.design.beams.verifying.deflection import check_deflection
from bimnsr.design.beams.verifying.demands import Twist, shear_demand, twist
from bimnsr.design.beams.verifying.hoops import check_hoops
from bimnsr.design.beams.verifying.ledger import Ledger
from bimnsr.design.beams.verifying.placed import steel_of
from bimnsr.design.beams.verifying.proportions import check_proportions
from bimnsr.design.beams.verifying.shear import check_shear
from bimnsr.design.beams.verifying.spacing import check_spacing
from bimnsr.design.beams.verifying.steel import Steel
from bimnsr.design.beams.verifying.stirrups import Stirrups
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.beam_lines import beam_lines
from bimnsr.model.building import Building
from bimnsr.model.checks import Check, Verdict, governing
from bimnsr.model.findings import Finding, error, info, warning
from bimnsr.model.sections import Rect
from bimnsr.nsr10.flexure import DEEP_SPAN_DEPTHS
from bimnsr.settings import Settings


def verify(building: Building, bars: Sequence[Bar], analysis: Analysis, settings: Settings) -> Verdict:
    """The governing case of each check on each beam. A support that is too small for a beam's bars gets one too."""
    loading, lines = Loading(analysis), lines_of(building, analysis)
    checks: list[Check] = []
    for equal, steel in steel_of([line for line in lines if line.shape.bays and loading.covers(line)], bars):
        stirrups = Stirrups(steel)
        for line in equal:
            ledger = Ledger(line, steel.stations, loading.names)
            check_line(ledger, stirrups, loading.actions(line, steel.stations), settings)
            checks += ledger.checks
    return Verdict(governing(checks), _findings(lines, loading) + _partly_on_walls(building, lines))


def check_line(ledger: Ledger, stirrups: Stirrups, actions: Actions, settings: Settings) -> None:
    steel = stirrups.steel
    torque, shear = twist(steel.stations, actions, stirrups.core), shear_demand(steel, actions)
    check_proportions(ledger, steel, actions)
    check_longitudinal(ledger, steel, actions, torque, settings)
    check_shear(ledger, stirrups, actions, shear, torque)
    check_hoops(ledger, stirrups, actions, shear, torque)
    check_bare_bars(ledger, steel)
    if not steel.stations.shape.tie:
        check_deflection(ledger, steel, actions, settings.detailing)


def check_longitudinal(ledger: Ledger, steel: Steel, actions: Actions, torque: Twist, settings: Settings) -> None:
    check_bending(ledger, steel, actions, torque)
    check_continuity(ledger, steel, actions)
    check_spacing(ledger, steel, actions, torque, settings.materials.aggregate)


def _findings(lines: Sequence[Line], loading: Loading) -> tuple[Finding, ...]:
    deep: dict[bool, list[str]] = {False: [], True: []}
    buried = []
    for line in lines:
        shape = line.shape
        for member, web in zip(line.members, shape.webs, strict=True):
            bays = [bay for bay in shape.bays if bay.start < web.end and bay.end > web.start]
            if not shape.bays:
                buried.append(member.id)
            for bay in bays:
                planted = [c.at for c in shape.carried if c.column and bay.start < c.at < bay.end]
                near = any(min(at - bay.start, bay.end - at) <= DEEP_SPAN_DEPTHS / 2 * web.h for at in planted)
                if not (bay.cantilever or shape.tie or bay.borne) and (near or bay.length <= DEEP_SPAN_DEPTHS * web.h):
                    deep[near].append(member.id)
    unloaded = [id for line in lines if not loading.covers(line) for id in line.ids]
    flanged = [m.id for line in lines for m in line.members if not isinstance(m.section, Rect)]
    groups = (
        (error("beam.no_forces"), unloaded),
        (error("beam.deep_transfer"), deep[True]),
        (warning("beam.deep"), deep[False]),
        (info("beam.no_clear_span"), buried),
        (info("beam.web_only"), flanged),
    )
    return tuple(finding.about(members=ids) for finding, ids in groups if ids)


def _partly_on_walls(building: Building, lines: Sequence[Line]) -> tuple[Finding, ...]:
    ids = []
    for whole, line in zip(beam_lines(building), lines, strict=True):
        for span in whole.spans:
            ductile = any(line.shape.ductile(b) and b.start < span.end and b.end > span.start for b in line.shape.bays)
            if ductile and span.borne > max(member.section.h for member in span.members):
                ids += [member.id for member in span.members]
    return (error("beam.partly_on_wall").about(members=ids),) if ids else ()
