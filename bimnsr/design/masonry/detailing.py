"""The limits on a wall and on its steel that do not depend on its forces (D.4.2, D.7, D.8)."""

from collections.abc import Iterator
from itertools import pairwise

from bimnsr.design.masonry.legs import LegSection, Masonwork
from bimnsr.design.masonry.steel import Run
from bimnsr.model.checks import Check
from bimnsr.model.units import MM, MM2, MPA, NONE, PERCENT
from bimnsr.nsr10 import masonry_steel as code
from bimnsr.nsr10 import masonry_strength
from bimnsr.nsr10.masonry import JOINT, nominal_thickness

EDGE_COURSE = 250.0  # from the edge of a wall or of an opening to the bars that count as being at it
LEAST_COURSE = 120.0  # of masonry over or under an opening, to hold a bar
LARGE_OPENING = 600.0  # D.7.3.3(d)
SHORT_LEG = 320.0  # in which a bar with two hooks does not fit
END_COVER = 60.0


def of_the_wall(work: Masonwork) -> Iterator[Check]:
    rules, t, steel = code.RULES[work.masonry.system], work.thickness, work.steel
    chapter = rules.chapter
    least, nominal = code.LEAST_NOMINAL_THICKNESS, nominal_thickness(t)
    yield work.check("thickness", f"{chapter}.1.3", least, nominal, MM, thicker=True)
    yield work.check("strength", f"{chapter}.1.4", rules.least_fm, work.masonry.fm, MPA)
    if work.masonry.system == "fully_grouted":
        yield work.check("grouting", "D.7.2.1.1", 1.0, float(steel.solid), NONE)
    in_cells = [(bar.size.diameter, bar.offset) for bars in (steel.verticals, steel.bond_beams) for bar in bars]
    for db, offset in dict.fromkeys(in_cells):
        yield work.check("bar_size", "D.4.2.2.1", db, code.largest_bar(t, work.masonry.module), MM, thicker=True)
        yield work.check("cover", "D.4.2.4.1", code.cover(db), round((t - db) / 2 - abs(offset)), MM, thicker=True)
    for db, offset in dict.fromkeys((wire.size.diameter, wire.offset) for wire in steel.wires):
        yield work.check("wire_cover", "D.4.2.4.2", code.WIRE_COVER, round((t - db) / 2 - abs(offset)), MM)
        yield work.check("wire_size", "D.4.2.2.2", code.WIRE.diameter, min(db, JOINT / 2), MM)
    yield from _at_the_openings(work)


def of_the_leg(section: LegSection) -> Iterator[Check]:
    yield _slenderness(section)
    yield from _verticals(section)
    yield from _horizontals(section)
    work, rules = section.work, code.RULES[section.work.masonry.system]
    clause, at = f"{rules.chapter}.3.1", _middle(section)
    vertical = float(section.areas.sum()) / (work.thickness * section.leg.length)
    steel = sum(section.bond_beams.area) + sum(section.wires.area)
    horizontal = steel / (work.thickness * (work.laid.wall.top - work.laid.foot))
    least = max(rules.each_way, horizontal / 2 if rules.both_ways else 0.0)
    yield work.check("vertical_ratio", clause, least, vertical, PERCENT, {"rho_h": (horizontal, PERCENT)}, at=at)
    yield work.check("horizontal_ratio", clause, rules.each_way, horizontal, PERCENT, at=at)
    if rules.both_ways:
        ratios = {"rho_v": (vertical, PERCENT), "rho_h": (horizontal, PERCENT)}
        yield work.check("both_ratios", clause, rules.both_ways, vertical + horizontal, PERCENT, ratios, at=at)


def _slenderness(section: LegSection) -> Check:
    h, t, limit = section.leg.effective_height, section.work.thickness, masonry_strength.LARGEST_SLENDERNESS
    return section.work.check(
        "slenderness", "D.5.4.3.1", h / t, limit, NONE, {"h": (h, MM), "t": (t, MM)}, thicker=True
    )


def _middle(section: LegSection) -> tuple[float, float]:
    return (section.leg.near + section.leg.far) / 2, section.work.laid.wall.bottom + section.work.height / 2


def _verticals(section: LegSection) -> Iterator[Check]:
    work, leg, masonry, at = section.work, section.leg, section.work.masonry, _middle(section)
    rules, bars = code.RULES[masonry.system], section.bars
    limit = rules.vertical_spacing
    if masonry.system == "fully_grouted":
        limit = code.special_spacing(leg.length, work.height, 1.2 * masonry.module)
    gaps = [b.at - a.at - _open(section, a.at, b.at) for a, b in pairwise(bars)]
    spacing = round(max(gaps, default=0.0), -1)
    yield work.check("vertical_spacing", f"{rules.chapter}.3.2", spacing, limit, MM, at=at)
    for end in (leg.near, leg.far):
        db = max((bar.size.diameter for bar in bars if abs(bar.at - end) <= 1.1 * masonry.module), default=0.0)
        yield work.check("end_bar", f"{rules.chapter}.3.2", rules.end_bar, db, MM, at=(end, at[1]))
    if bars:
        b, d = masonry_strength.WIDTH_IN_THICKNESSES * nominal_thickness(work.thickness), work.thickness / 2
        b = min(b, max(leg.length / len(bars), 2 * masonry.module)) if work.steel.solid else b
        area, balanced = float(section.areas.mean()), masonry_strength.balanced_ratio(masonry.fm, work.steel.fy)
        inputs = {"As": (area, MM2), "b": (b, MM), "d": (d, MM), "rho_b": (balanced, PERCENT)}
        yield work.check("largest_ratio", "D.5.7.2", area / (b * d), balanced / 2, PERCENT, inputs, at=at, thicker=True)


def _open(section: LegSection, start: float, end: float) -> float:
    """What lies between two bars and can hold none."""
    return sum(far - near for near, far in section.leg.holes if start < near and far < end)


def _horizontals(section: LegSection) -> Iterator[Check]:
    work, rules, at = section.work, code.RULES[section.work.masonry.system], _middle(section)
    clause, beams, wires = f"{rules.chapter}.3.3", section.bond_beams, section.wires
    height = work.laid.soffit - work.laid.foot
    spacings = (min(wires.spacing, height), rules.wire_spacing), (min(beams.spacing, height), rules.bond_beam_spacing)
    yield work.check("horizontal_spacing", clause, *min(spacings, key=lambda pair: pair[0] / pair[1]), MM, at=at)
    for edge in (work.laid.foot, work.laid.soffit) if section.leg.length >= SHORT_LEG else ():
        area = sum(area for z, area in zip(beams.z, beams.area, strict=True) if abs(z - edge) <= EDGE_COURSE)
        yield work.check("edge_steel", clause, code.EDGE_STEEL, area, MM2, at=(at[0], edge))


def _at_the_openings(work: Masonwork) -> Iterator[Check]:
    laid, clause = work.laid, f"{code.RULES[work.masonry.system].chapter}.3.3"
    for opening in laid.wall.openings:
        if max(opening.end - opening.start, opening.top - opening.bottom) <= LARGE_OPENING:
            continue
        near, far = laid.span(opening.start, opening.end)
        edges = (opening.top, 1, laid.soffit - opening.top), (opening.bottom, -1, opening.bottom - laid.wall.bottom)
        for z, way, room in edges:
            if room >= LEAST_COURSE:
                runs = [run for run in work.steel.bond_beams if 0 < way * (run.z - z) <= EDGE_COURSE]
                area = sum(run.area for run in runs if _passes(run, near, far))
                yield work.check("opening_steel", clause, code.EDGE_STEEL, area, MM2, at=((near + far) / 2, z))


def _passes(run: Run, near: float, far: float) -> bool:
    """Whether it goes as far past an opening as it must, or is hooked where the wall gives it no more room."""
    beyond = near - run.start, run.end - far
    return all(
        past >= (-END_COVER if hooked else code.PAST_AN_OPENING)
        for past, hooked in zip(beyond, run.hooked, strict=True)
    )
