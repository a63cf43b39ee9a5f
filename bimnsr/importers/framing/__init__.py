"""Parts as drawn become a connected frame that stands, with a finding for each guess and repair."""

from dataclasses import replace

from bimnsr.importers.framing.carried import Carriers
from bimnsr.importers.framing.earlier import with_earlier_groups, with_earlier_ids, with_piles
from bimnsr.importers.framing.footings import make_footings
from bimnsr.importers.framing.layout import Layout, lay_out
from bimnsr.importers.framing.members import make_members
from bimnsr.importers.framing.naming import Namer, crossings, invent_axes, name_levels
from bimnsr.importers.framing.notes import Notes
from bimnsr.importers.framing.presizing import Presizer
from bimnsr.importers.framing.review import name_members, review
from bimnsr.importers.framing.screening import screen
from bimnsr.importers.framing.sections import evened, finish, presize
from bimnsr.importers.framing.slabs import deck_loads, make_slabs
from bimnsr.importers.framing.straightening import straightened
from bimnsr.importers.framing.tolerances import FLOOR_STEP, LEAST_STOREY
from bimnsr.importers.framing.walls import split_walls, structural_walls
from bimnsr.importers.parts import Parts
from bimnsr.model.beam_lines import beam_lines
from bimnsr.model.building import Building
from bimnsr.model.findings import Finding
from bimnsr.model.foundations import Support
from bimnsr.model.members import Member
from bimnsr.model.stacks import column_stacks
from bimnsr.settings.framing import Framing
from bimnsr.settings.materials import Materials


def frame(parts: Parts, framing: Framing, materials: Materials) -> tuple[Building, tuple[Finding, ...]]:
    """Raises `InputError` if the parts hold no concrete frame. The findings include the reader's."""
    notes = Notes()
    found = screen(parts, notes)
    layout = lay_out(parts, found, framing, notes)
    skeleton, panels = layout.skeleton, layout.flooring.panels

    axes = parts.axes
    if not crossings(axes):
        ends = [end for bearing in skeleton.walls for end in (bearing.wall.start, bearing.wall.end)]
        axes = invent_axes([*(storey.start.at[:2] for storey in skeleton.storeys), *ends])
        notes.add("info", "framing.axes_invented", min(skeleton.feet))
    namer = Namer(crossings(axes), name_levels(_elevations(layout), parts.levels))
    presizer = Presizer(framing, materials.fy)
    made = list(make_members(skeleton, panels, layout.ground, namer, materials))
    building = Building(
        name=parts.name,
        levels=namer.levels,
        members=with_earlier_ids([member for member, _ in made], parts.earlier),
        supports=tuple(Support(at) for at in sorted(node.at for node in skeleton.supports)),
        axes=axes,
        slabs=tuple(make_slabs(panels, layout.on_grade, presizer, namer, materials, notes)),
        stairs=tuple(
            replace(stair, id=namer.id("E", [min(stair.outline.outer)], stair.top))
            for stair in sorted(parts.stairs, key=lambda stair: (stair.top, min(stair.outline.outer)))
        ),
        walls=(
            *structural_walls(skeleton, namer, materials, notes),
            *split_walls(layout.partitions, skeleton, panels, namer),
        ),
        footings=tuple(
            with_piles(footing, parts.piles, materials)
            for footing in make_footings(skeleton, layout.ground.bases, namer, materials, notes)
        ),
        zones=tuple(replace(zone, elevation=_on_level(zone.elevation, namer)) for zone in parts.zones),
        placement=parts.placement,
    )
    bare = {(member.start, member.end) for member, piece in made if not piece.sized}
    unsized = {member.id for member in building.members if (member.start, member.end) in bare}
    building = _with_members(building, {} if parts.earlier else straightened(building, notes))
    lines, stacks = beam_lines(building), column_stacks(building)
    if sized := evened(lines, notes) | presize(building, lines, stacks, unsized, presizer):
        building = _with_members(building, sized)
        lines, stacks = beam_lines(building), column_stacks(building)
    review(building, lines, unsized, notes)

    carriers = Carriers(building, layout.ground)
    loads = (
        *parts.loads,
        *carriers.sticks(found.others, notes),
        *carriers.pieces(skeleton.left_out, notes),
        *deck_loads(layout.flooring, carriers, notes),
    )
    tags = {level.name: namer.tag(level.elevation) for level in namer.levels}
    members = with_earlier_groups(finish(building, lines, stacks, layout.joints, tags), parts.earlier)
    building = replace(building, members=members, loads=loads)
    return building, (*parts.findings, *name_members(notes.findings(), building))


def _with_members(building: Building, changed: dict[str, Member]) -> Building:
    return replace(building, members=tuple(changed.get(member.id, member) for member in building.members))


def _elevations(layout: Layout) -> list[float]:
    """The floors, the base where no floor lies at it, and the heads of columns that end far from any floor."""
    skeleton = layout.skeleton
    floors = {*skeleton.floors, *(panel.deck.floor for panel in layout.flooring.panels)}
    floors |= {bearing.wall.top for bearing in skeleton.walls}
    feet = sorted(foot[2] for foot in skeleton.feet)
    if all(z - feet[0] > FLOOR_STEP for z in floors):
        floors.add(feet[0])
    for z in sorted({storey.end.at[2] for storey in skeleton.storeys}, reverse=True):
        if all(abs(z - floor) >= LEAST_STOREY for floor in floors):
            floors.add(z)
    return sorted(floors)


def _on_level(z: float, namer: Namer) -> float:
    nearest = namer.level(z).elevation
    return nearest if abs(nearest - z) <= FLOOR_STEP else z
