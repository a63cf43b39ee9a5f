"""The *despiece* of each type of beam: its elevation, its cross sections and the sketches of its stirrups."""

from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from bimnsr.exporters.drawing.figures import stacked
from bimnsr.exporters.drawing.numbers import level
from bimnsr.exporters.drawing.symbols import caption
from bimnsr.exporters.dxf import wording
from bimnsr.exporters.dxf.details.beam_elevation import OVERLAP, BeamElevation
from bimnsr.exporters.dxf.details.cross_sections import Cut, beam_section, section_scale, tie_sketches
from bimnsr.exporters.dxf.details.stretches import owned, stretches
from bimnsr.exporters.dxf.job import Detail, Job
from bimnsr.model.beam_lines import BeamLine
from bimnsr.model.design import ElementType
from bimnsr.model.stacks import beam_faces

END_ROOM = 34.0  # on paper, for what is written past the ends of a beam
FROM_FACE = 200.0
MOST_CUTS = 6
LEVEL_SLOPE = 0.002


def details(job: Job) -> Iterator[Detail]:
    for beam_type in job.types("beam"):
        yield from _details(job, beam_type, "Despiece de vigas")


def tie_beam_details(job: Job) -> Iterator[Detail]:
    for beam_type in job.types("tie_beam"):
        yield from _details(job, beam_type, "Vigas de cimentación")


def _details(job: Job, beam_type: ElementType, subject: str) -> Iterator[Detail]:
    lines = [job.lines[instance[0]] for instance in beam_type.instances]
    line, elevation = lines[0], BeamElevation(job, lines[0])
    inner = [x for x in line.nodes[1:-1] if line.start < x < line.end]
    scale, parts = stretches([line.start, *inner, line.end], job.room[0] - END_ROOM, OVERLAP)
    cuts = {str(number): cut for number, cut in enumerate(_cuts(elevation), 1)}
    small = section_scale(member.section for member in line.members)
    plane = line.axes.basis[1:] * np.array([[-1.0], [1.0]])
    elements = [element for instance in beam_type.instances for element in instance]

    for index, part in enumerate(parts):
        start, end = own = owned(parts, index)
        here = {name: cut for name, cut in cuts.items() if start <= cut.x < end}
        drawing = elevation.figure(scale, part, own, {name: cut.x for name, cut in here.items()})
        title = f"{beam_type.mark} ({wording.sizes(line.members)})"
        title += f" · tramo {index + 1} de {len(parts)}" if len(parts) > 1 else ""
        notes = _notes(job, lines, scale)
        main = stacked([drawing, caption(title, notes, max(drawing.width, 110.0), warning=job.failure(elements))], 2.0)
        sections = [beam_section(cut, name, small) for name, cut in here.items()]
        sketches = tie_sketches((s for s in elevation.stations if start <= s.x < end), small, plane)
        first, *others = job.gathered(main, sections + sketches)
        bars = tuple(job.bars_in(elements)) if not index else ()
        yield Detail(subject, beam_type.mark, first, bars)
        yield from (Detail(subject, beam_type.mark, stacked([f, caption(f"{title}, cortes")])) for f in others)


def _notes(job: Job, lines: Sequence[BeamLine], scale: float) -> list[str]:
    line = lines[0]
    facts = [wording.scale_note(scale), wording.strengths(member.concrete.fc for member in line.members)]
    tops = {level(beam_faces(each.members[0], each.members[0].start)[1]) for each in lines}
    x, y, rise = line.axes.basis[0].tolist()
    if abs(rise) > LEVEL_SLOPE:
        slope = 100 * abs(rise) / max(float(np.hypot(x, y)), 1e-3)
        facts.append(f"{'sube' if rise > 0 else 'baja'} {slope:.1f} % hacia la derecha; medidas sobre su eje")
    elif len(tops) == 1:
        facts.append(f"cara superior en {tops.pop()}")
    return [f"{wording.how_many(len(lines))}: {wording.line_places(job.building, lines)}", " · ".join(facts)]


def _cuts(elevation: BeamElevation) -> list[Cut]:
    """For each section and stirrup, the fullest cut by a support and the fullest in a span, clear of the laps."""
    fullest: dict[Hashable, Cut] = {}
    for span in elevation.line.spans:
        length = span.end - span.start
        near = min(FROM_FACE, length / 2)
        middles = [span.start + share * length for share in (0.5, 0.42, 0.58, 0.33, 0.67)]
        middles += [
            (a + b) / 2
            for a, b in zip(elevation.line.nodes, elevation.line.nodes[1:], strict=False)
            if span.start < (a + b) / 2 < span.end
        ]
        for by_support, places in ((True, [span.start + near, span.end - near]), (False, middles)):
            for x in places:
                cut = elevation.cut(x)
                key = (cut.section, cut.ties, by_support)
                merit = [(not elevation.in_lap(c.x), round(c.steel)) for c in (cut, fullest.get(key, cut))]
                if key not in fullest or merit[0] > merit[1]:
                    fullest[key] = cut
    distinct = {cut.likeness: cut for cut in reversed(fullest.values())}
    # Every section and stirrup is shown once before any is shown twice.
    needed = {(cut.section, cut.ties): cut for cut in sorted(distinct.values(), key=lambda cut: cut.steel)}
    extra = [cut for cut in distinct.values() if all(cut is not other for other in needed.values())]
    return sorted([*needed.values(), *extra[: max(MOST_CUTS - len(needed), 0)]], key=lambda cut: cut.x)
