"""Spans that no section within the limits of sizing could carry, for which sizing would only spend minutes."""

from bimnsr.model.beam_lines import Span, beam_lines
from bimnsr.model.building import Building
from bimnsr.model.findings import Finding, warning
from bimnsr.model.units import M
from bimnsr.settings import Settings

# Half as much again as the most that Table C.9.5(a) gives a beam: 21 and 8.
SPAN_IN_DEPTHS = 31.5
CANTILEVER_IN_DEPTHS = 12.0


def kept_if_hopeless(building: Building, settings: Settings) -> tuple[Settings, tuple[Finding, ...]]:
    """The settings to size with: those that keep the sections, if a span is beyond cure."""
    if settings.sizing.mode == "keep":
        return settings, ()
    deepest = settings.sizing.max_beam_depth
    spans = [span for line in beam_lines(building) for span in line.spans if _hopeless(span, deepest)]
    if not spans:
        return settings, ()
    longest = max(spans, key=lambda span: span.end - span.start)
    length = M.of(longest.end - longest.start)
    finding = warning("limits.not_sized", member=longest.members[0].id, span=length, depth=deepest / 10)
    kept = settings.model_copy(update={"sizing": settings.sizing.model_copy(update={"mode": "keep"})})
    return kept, (finding.about(members=(member.id for span in spans for member in span.members)),)


def _hopeless(span: Span, deepest: float) -> bool:
    beam = span.members[0]
    reach = max(deepest, beam.section.h) * (CANTILEVER_IN_DEPTHS if span.cantilever else SPAN_IN_DEPTHS)
    return beam.kind == "beam" and span.end - span.start - span.borne > reach
