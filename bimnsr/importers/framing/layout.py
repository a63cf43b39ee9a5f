"""From screened parts to a standing skeleton with its floors, proposing what the source lacks."""

from dataclasses import dataclass, replace

from bimnsr.importers.framing.bearing_walls import Bearing, join_walls, lowest, outside_walls, standing
from bimnsr.importers.framing.earlier import restore_nodes
from bimnsr.importers.framing.flooring import Flooring, lay_floors, stairs_at, voids_at
from bimnsr.importers.framing.floors import on_floors
from bimnsr.importers.framing.ground import Ground, find_ground, into_footings, split_on_grade
from bimnsr.importers.framing.network import Network, connect
from bimnsr.importers.framing.notes import Notes
from bimnsr.importers.framing.overlaps import through_slabs, without_doubles
from bimnsr.importers.framing.pieces import Beam, Column, Deck
from bimnsr.importers.framing.proposed_beams import bare_floors, is_over_stairs, propose_beams
from bimnsr.importers.framing.proposed_columns import columns_in_walls
from bimnsr.importers.framing.props import props_in_walls
from bimnsr.importers.framing.ribs import as_joist_floors
from bimnsr.importers.framing.screening import Screened, no_frame
from bimnsr.importers.framing.seats import seated_spans
from bimnsr.importers.framing.shafts import SeismicJoint, seismic_joints, shafts_of
from bimnsr.importers.framing.skeleton import Skeleton, erect
from bimnsr.importers.parts import Parts
from bimnsr.model.walls import Wall
from bimnsr.settings.framing import Framing


@dataclass(frozen=True)
class Layout:
    skeleton: Skeleton
    flooring: Flooring
    on_grade: list[Deck]
    ground: Ground
    joints: list[SeismicJoint]
    partitions: list[Wall]


def lay_out(parts: Parts, found: Screened, framing: Framing, notes: Notes) -> Layout:
    beams, ledges = without_doubles(through_slabs(found.beams, found.decks, notes), found.columns, notes)
    beams, decks = as_joist_floors(beams, found.columns, found.decks, notes)
    seated = seated_spans(beams, ledges, found.columns, decks, notes)
    beams, decks = on_floors(
        [beam for beam in beams if beam not in seated.beams], [deck for deck in decks if deck not in seated.decks]
    )
    propose = framing.propose and not parts.earlier  # a model of ours has what was proposed for it
    in_partitions = columns_in_walls(found.walls, found.columns, found.bearing, beams, decks) if propose else []
    floors: list[Beam | Deck] = [*beams, *(d for d in decks if d.concrete and d.plate.system != "on_grade")]
    bearing = join_walls(found.bearing, found.columns + in_partitions, floors, parts.levels, notes)
    columns, posts = bearing.columns, [post for wall in lowest(bearing.walls) for post in wall.posts]
    if not columns and not posts:
        raise no_frame(parts, "no_columns" if framing.propose or not found.walls else "not_proposed")
    ground = find_ground(shafts_of(columns) + posts, beams, decks, parts.pads)
    suspended, on_grade = split_on_grade(decks, beams, ground, notes)
    walls, loose = standing(bearing.walls, ground, beams, columns, notes)
    beams = outside_walls(into_footings(beams, ground, notes), walls, notes)

    def joined(columns: list[Column], beams: list[Beam]) -> tuple[Network, list[SeismicJoint]]:
        shafts = shafts_of(columns)
        joints, slabs = seismic_joints(shafts), [deck for deck in suspended if deck.concrete]
        return connect(beams, shafts, slabs, [wall.body for wall in walls], joints, framing.reach), joints

    network, joints = joined(columns, beams)
    if propose and (props := props_in_walls(network, found.walls)):
        columns = columns + props
        network, joints = joined(columns, beams)
    if propose and (added := _missing_beams(parts, network, walls, suspended, joints, framing)):
        beams = beams + outside_walls(added, walls, notes)
        network, joints = joined(columns, beams)

    ground = find_ground([*network.storeys, *posts], beams, suspended + on_grade, parts.pads)
    skeleton = erect(network, beams, walls, ground, notes)
    restore_nodes(skeleton, parts.earlier, notes)
    skeleton.left_out += ledges + seated.beams
    _report(network, ledges, joints, notes)
    flooring = lay_floors(parts, skeleton, suspended, ground, joints, framing.propose, notes)
    flooring.seated += seated.decks
    if not (skeleton.storeys or skeleton.walls) or not (skeleton.edges or flooring.panels):
        raise no_frame(parts, "nothing_joined")
    partitions = [*found.walls, *(replace(wall, structural=False) for wall in (*bearing.left_out, *loose))]
    return Layout(skeleton, flooring, on_grade, ground, joints, partitions)


def _missing_beams(
    parts: Parts,
    network: Network,
    walls: list[Bearing],
    decks: list[Deck],
    joints: list[SeismicJoint],
    framing: Framing,
) -> list[Beam]:
    floors = bare_floors(network, walls, decks, parts.levels)
    return [
        beam
        for floor in floors
        for beam in propose_beams(floor, joints, voids_at(parts, floor.z, with_stairs=True), framing.slab_span)
        if not is_over_stairs(beam, stairs_at(parts, floor.z))
    ]


def _report(network: Network, ledges: list[Beam], joints: list[SeismicJoint], notes: Notes) -> None:
    for touch in network.reached:
        notes.add("warning", "framing.reached", touch.beam.at(touch.along), [touch.beam.stick.source_id])
    for edge in network.cut:
        notes.add("warning", "framing.beam_cut", edge.start.at, [edge.beam.stick.source_id])
    for ledge in ledges:
        notes.piece("error", "framing.ledge", ledge)
    for joint in joints:
        middle = joint.line.centroid
        sources = [shaft.pieces[0].stick.source_id for pair in joint.twins for shaft in pair]
        notes.add("info", "framing.seismic_joint", (middle.x, middle.y, joint.top), sources, gap=round(joint.width))
