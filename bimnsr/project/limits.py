"""Buildings that are refused before the long work: too large, or with a dimension that can only be a slip."""

from pathlib import Path

import shapely

from bimnsr.importers.framing.screening import LEAST_BEAM_SIDE, LEAST_COLUMN_SIDE
from bimnsr.importers.parts import Parts
from bimnsr.model.building import Building
from bimnsr.model.findings import InputError
from bimnsr.model.members import Member
from bimnsr.model.units import M
from bimnsr.model.walls import Wall
from bimnsr.project.entries import inside
from bimnsr.project.schema import ProjectFile

MOST_MEMBERS = 100_000  # ten times those of a tower of 30 storeys and 10 × 10 bays
MOST_WALLS = 100_000
MOST_STRUCTURAL_WALLS = 20_000
TALLEST_STOREY = 30_000.0
LONGEST_BEAM = 50_000.0
FARTHEST_OVERHANG = 15_000.0


def require_few_enough(parts: Parts, path: Path) -> None:
    counts = {
        "limits.members": (len(parts.sticks), MOST_MEMBERS),
        "limits.walls": (len(parts.walls), MOST_WALLS),
        "limits.structural_walls": (sum(wall.structural for wall in parts.walls), MOST_STRUCTURAL_WALLS),
    }
    for message_id, (count, limit) in counts.items():
        if count > limit:
            raise InputError(message_id, path=path, count=count, limit=limit)


def require_frame_sections(tables: ProjectFile) -> None:
    """Framing takes a thin part of a model for a post or a slat. One that the engineer types is meant for the frame."""
    for table, least in (("columns", LEAST_COLUMN_SIDE), ("beams", LEAST_BEAM_SIDE)):
        for index, entry in enumerate(getattr(tables, table)):
            if entry.section and min(entry.section.b, entry.section.h) < least:
                with inside(table, index, "section"):
                    raise InputError("limits.thin_section", least=least / 10)


def require_plausible(building: Building, path: Path) -> None:
    def require(message_id: str, element: Member | Wall, size: float, limit: float) -> None:
        if size > limit:
            name = f"{element.id} ({element.source_id})" if element.source_id else element.id
            raise InputError(message_id, path=path, element=name, size=M.of(size), limit=M.of(limit))

    for column in building.columns:
        require("limits.storey", column, column.end[2] - column.start[2], TALLEST_STOREY)
    for wall in building.walls:
        if wall.structural:
            require("limits.storey", wall, wall.top - wall.bottom, TALLEST_STOREY)
    for beam in building.beams:
        require("limits.beam", beam, beam.length, LONGEST_BEAM)


def require_slabs_on_frame(building: Building, tables: ProjectFile) -> None:
    """Of typed slabs only: one of a model that far out is an error of the design, which the engineer can still see."""
    entries = {f"slabs[{index + 1}]": index for index in range(len(tables.slabs))}
    typed = [slab for slab in building.slabs if slab.source_id in entries]
    if not typed:
        return
    ends = [column.end[:2] for column in building.columns]
    ends += [end for wall in building.walls if wall.structural for end in (wall.start, wall.end)]
    frame = shapely.multipoints(ends).convex_hull
    for slab in typed:
        if (reach := shapely.distance(frame, shapely.points(slab.outline.outer)).max()) > FARTHEST_OVERHANG:
            with inside("slabs", entries[slab.source_id]):
                raise InputError("limits.overhang", size=M.of(reach), limit=M.of(FARTHEST_OVERHANG))
