"""What has weight in the building but no bars, and so was not designed."""

from collections.abc import Sequence

from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.findings import Finding, warning
from bimnsr.model.floors import Slab
from bimnsr.model.masonry_shapes import panels
from bimnsr.model.stairs import Stair
from bimnsr.model.walls import Wall


def not_designed(building: Building, bars: Sequence[Bar]) -> tuple[Finding, ...]:
    kinds: dict[str, Sequence[Slab | Stair | Wall]] = {
        "not_designed.slabs": [slab for slab in building.slabs if slab.system == "solid"],
        "not_designed.ribbed_slabs": [slab for slab in building.slabs if slab.ribbed],
        "not_designed.light_roofs": [slab for slab in building.slabs if slab.system == "light_roof"],
        "not_designed.slabs_on_grade": [slab for slab in building.slabs if slab.system == "on_grade"],
        "not_designed.stairs": building.stairs,
        "not_designed.structural_walls": [wall for wall in building.walls if wall.structural],
        "not_designed.partitions": [wall for wall in building.walls if not wall.structural],
    }
    reinforced = {bar.host for bar in bars} | building.ribbed_or_meshed
    reinforced |= {panel.wall.id for panel in panels(building)}  # their own findings say what is left out
    findings = []
    for message_id, elements in kinds.items():
        if bare := [element for element in elements if element.id not in reinforced]:
            finding = warning(message_id, count=len(bare))
            findings.append(finding.about(members=(e.id for e in bare), source_ids=(e.source_id for e in bare)))
    return tuple(findings)


def still_missing(findings: Sequence[Finding], building: Building) -> tuple[Finding, ...]:
    """Without the errors about a model's retaining walls and tanks, where the project file gives as many again."""
    given = {"ifc.our_retaining_wall": len(building.retaining_walls), "ifc.our_tank": len(building.tanks)}
    return tuple(f for f in findings if f.id not in given or given[f.id] < len(f.source_ids))
