"""The verdict on the masonry walls, from their bars and their forces."""

from collections.abc import Iterator, Mapping, Sequence

from bimnsr.design.masonry import detailing
from bimnsr.design.masonry.junctions import has_wide_flange, junction_checks
from bimnsr.design.masonry.legs import LegSection, Masonwork
from bimnsr.design.masonry.lintels import is_slab, lintel_checks
from bimnsr.design.masonry.parts import LEAST_LEG, WallParts, wall_parts
from bimnsr.design.masonry.reading import read
from bimnsr.design.masonry.stacks import carried_down, legs_under, walls_over
from bimnsr.design.masonry.strength import LegStrength
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.checks import Check, Verdict, governing
from bimnsr.model.findings import Finding, error, warning
from bimnsr.model.forces import EndStrength, Strengths
from bimnsr.model.masonry import Grouting
from bimnsr.model.units import KN, MM, MPA, M
from bimnsr.nsr10.masonry import effective_thickness, face_weight
from bimnsr.nsr10.masonry_strength import bearing_strength
from bimnsr.settings import Settings
from bimnsr.settings.masonry import GROUTED_FOR_WEIGHT, Masonry

BETWEEN_CONTROL_JOINTS = 8000.0  # D.4.5.9.1
WEIGHT_NOTICED, WEIGHT_TOLERANCE = 0.02, 0.10  # of the weight of the walls


def verify(building: Building, bars: Sequence[Bar], analysis: Analysis, settings: Settings) -> Verdict:
    if not (walls := wall_parts(building, analysis, settings)):
        return Verdict()
    works, checks = _as_built(building, walls, bars, settings.masonry)
    over, bounded, sections = walls_over(walls), set[str](), []
    for name, parts in walls.items():
        work = works[name]
        checks += [*detailing.of_the_wall(work), *bearing_checks(work, parts), *junction_checks(work, parts)]
        for leg in parts.legs:
            sections.append(section := LegSection(work, leg))
            strength = LegStrength(section, not bounded.isdisjoint(legs_under(walls, parts.laid, leg)))
            checks += [*strength.checks(), *detailing.of_the_leg(section)]
            bounded |= {leg.id} if strength.needs_boundary else set()
        runs = [r for up in over[name] for r in carried_down(up, parts.laid, works[up.wall.id].steel.bond_beams)]
        checks += [
            c for lintel in parts.lintels if not is_slab(work, lintel) for c in lintel_checks(work, lintel, runs)
        ]
    findings = *_remarks([(works[name], parts) for name, parts in walls.items()]), *_heavier(sections)
    return Verdict(governing(checks), findings)


def strengths(building: Building, bars: Sequence[Bar], analysis: Analysis, settings: Settings) -> Strengths:
    """The nominal shear of each leg, for the test of a weak storey."""
    if not (walls := wall_parts(building, analysis, settings)):
        return {}
    works, _ = _as_built(building, walls, bars, settings.masonry)
    legs = (LegStrength(LegSection(works[name], leg)) for name, parts in walls.items() for leg in parts.legs)
    return {leg.section.leg.id: (EndStrength(0.0, 0.0, shear=leg.storey_shear),) * 2 for leg in legs}


def _as_built(
    building: Building, walls: Mapping[str, WallParts], bars: Sequence[Bar], masonry: Masonry
) -> tuple[dict[str, Masonwork], list[Check]]:
    """With the checks of the laps and the starters."""
    hosted: dict[str, list[Bar]] = {wall.id: [] for wall in building.walls}
    for bar in bars:
        hosted.get(bar.host, []).append(bar)
    stated = {p.id: p.solid for p in building.masonry if isinstance(p, Grouting)}
    works, checks = dict[str, Masonwork](), list[Check]()
    for name, parts in walls.items():
        under = [bar for wall in parts.laid.under for bar in hosted[wall.id]]
        solid = stated.get(name, masonry.system == "fully_grouted")
        works[name], anchorage = read(building, parts.laid, hosted[name], under, masonry, solid=solid)
        checks += anchorage
    return works, checks


def bearing_checks(work: Masonwork, parts: WallParts) -> Iterator[Check]:
    """Under the beams that end on it, on the grouted course at its top."""
    for at, width, reaction, case in parts.bearings:
        t, fm = work.thickness, work.masonry.fm
        room = sum(min(max(side, 0.0), width / 2 + 2 * t) for side in (at - work.laid.near, work.laid.far - at))
        net = effective_thickness(t, float(work.steel.solid))
        inputs = {"b": (net, MM), "L": (max(room, t), MM), "fm": (fm, MPA)}
        figures = reaction, bearing_strength(width, t, net, max(room, t), fm), KN, inputs
        yield work.check("bearing", "D.5.3.3", *figures, case=case, at=(at, work.laid.soffit), thicker=True)


def _remarks(walls: Sequence[tuple[Masonwork, WallParts]]) -> Iterator[Finding]:
    if bare := [work.laid.wall.id for work, parts in walls if not parts.legs and not parts.lintels]:
        yield error("masonry.no_forces", count=len(bare)).about(members=bare)
    if thin := [work.laid.wall.id for work, parts in walls if parts.mullion]:
        yield error("masonry.mullions", count=len(thin), length=LEAST_LEG).about(members=thin)
    if unbonded := [work.laid.wall.id for work, _ in walls if any(end.on_concrete for end in work.laid.ends)]:
        yield error("masonry.on_concrete", count=len(unbonded)).about(members=unbonded)
    if flanges := [work.laid.wall.id for work, parts in walls if has_wide_flange(parts)]:
        yield warning("masonry.wide_flanges", count=len(flanges)).about(members=flanges)
    if slabs := [work.laid.wall.id for work, parts in walls for lintel in parts.lintels if is_slab(work, lintel)]:
        yield warning("masonry.slab_lintels", count=len(slabs)).about(members=slabs)
    long = [w.laid.wall.id for w, _ in walls if w.laid.far - w.laid.near > BETWEEN_CONTROL_JOINTS]
    if long:
        yield warning("masonry.control_joints", count=len(long), length=M.of(BETWEEN_CONTROL_JOINTS)).about(
            members=long
        )


def _heavier(sections: Sequence[LegSection]) -> Iterator[Finding]:
    """Than the analysis took them to be."""
    built = assumed = 0.0
    for section in (each for each in sections if each.work.masonry.system != "fully_grouted"):
        work, area = section.work, section.leg.length * section.work.height
        bond_beams = min(len(section.bond_beams.z) * work.masonry.unit_height / work.height, 1.0)
        built += area * face_weight(work.thickness, work.masonry.unit, 1 - (1 - section.grouted) * (1 - bond_beams))
        assumed += area * face_weight(work.thickness, work.masonry.unit, GROUTED_FOR_WEIGHT)
    if built > (1 + WEIGHT_NOTICED) * assumed:
        excess = built / assumed - 1
        yield (error if excess > WEIGHT_TOLERANCE else warning)("masonry.heavier", excess=excess)
