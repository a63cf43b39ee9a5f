"""Buildings that are refused before the long work: too large, or with a dimension that can only be a slip."""

import math
from pathlib import Path

from bimnsr.importers.framing.screening import LEAST_BEAM_SIDE, LEAST_COLUMN_SIDE
from bimnsr.importers.parts import Parts
from bimnsr.model.building import Building
from bimnsr.model.findings import InputError
from bimnsr.model.units import M
from bimnsr.project.entries import inside
from bimnsr.project.schema import ProjectFile

MOST_MEMBERS = 100_000  # ten times those of a tower of 30 storeys and 10 × 10 bays
MOST_WALLS = 100_000
MOST_STRUCTURAL_WALLS = 20_000
TALLEST_STOREY = 30_000.0
LONGEST_BEAM = 50_000.0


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
    heights = [(column, column.end[2] - column.start[2]) for column in building.columns]
    storeys = [*heights, *((wall, wall.top - wall.bottom) for wall in building.walls if wall.structural)]
    spans = [(beam, math.dist(beam.start, beam.end)) for beam in building.beams]
    for message_id, sizes, limit in (("limits.storey", storeys, TALLEST_STOREY), ("limits.beam", spans, LONGEST_BEAM)):
        for element, size in sizes:
            if size > limit:
                name = f"{element.id} ({element.source_id})" if element.source_id else element.id
                raise InputError(message_id, path=path, element=name, size=M.of(size), limit=M.of(limit))
