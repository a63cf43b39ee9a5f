"""`results.json` of one member: that of a building, without what the member stands on."""

from bimnsr.exporters.results import Json, results_json
from bimnsr.model.quantities import concrete_volumes
from bimnsr.model.single import SingleDesign
from bimnsr.model.units import M2, M3


def concrete_volume(single: SingleDesign) -> float:
    return sum(volume for part, volume in concrete_volumes(single.design.building).items() if part in single.own)


def single_results(single: SingleDesign) -> Json:
    results = results_json(single.design)
    area = sum(slab.outline.polygon.area for slab in single.design.building.slabs if slab.id in single.own)
    amounts = {"concrete_m3": round(M3.of(concrete_volume(single)), 3), "floor_area_m2": round(M2.of(area), 2)}
    return results | {
        "quantities": results["quantities"] | amounts,
        "structures": [],
        "members": [member for member in results["members"] if member["id"] in single.own],
        "element": {
            "kind": single.kind,
            "data": [message.text() for message in single.data],
            "not_checked": [finding.id for finding in single.not_checked],
        },
    }
