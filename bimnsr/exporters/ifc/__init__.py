"""`modelo.ifc`: the architect's model enriched with the design, or a new model of the structure."""

from pathlib import Path

from bimnsr.exporters.bcf import Subject, topics_of, write_bcf
from bimnsr.exporters.ifc.analysis import write_analysis
from bimnsr.exporters.ifc.bars import write_bars
from bimnsr.exporters.ifc.document import Document
from bimnsr.exporters.ifc.elements import elements_of
from bimnsr.exporters.ifc.grid import write_grid
from bimnsr.exporters.ifc.materials import Materials
from bimnsr.exporters.ifc.meshes import write_meshes
from bimnsr.exporters.ifc.products import Products
from bimnsr.exporters.ifc.source import Source, claims_of
from bimnsr.exporters.ifc.spatial import Spatial, new_file
from bimnsr.ifc_file import open_ifc
from bimnsr.model.design import Design
from bimnsr.model.findings import Finding, info
from bimnsr.settings import Settings


def write_ifc(
    design: Design, settings: Settings, path: Path, source: Path | None = None, *, bcf: Path | None = None
) -> tuple[Finding, ...]:
    """`source` is the IFC that the building was read from, if it was; it is never changed.

    `bcf` is where the topics about the model go, if there are any.
    """
    building, options = design.building, settings.ifc
    if source and not options.structure_only:
        file = open_ifc(source)
    else:
        file = new_file(options.version or "IFC4", settings.project.name or building.name)
    document = Document(file, building.placement)
    spatial, materials = Spatial(document, building), Materials(document)
    elements = elements_of(building)
    products, claims = Products(spatial, materials, design), claims_of(document, elements)
    theirs = Source(spatial, products, claims)
    hosts = theirs.enrich()
    for guid, element in sorted(claims.ours.items(), key=lambda item: item[1].id):
        hosts[element.id] = products.add(element, guid)
        products.describe(hosts[element.id].product, [element])
    write_grid(spatial, building)
    write_bars(spatial, materials, design.bars, hosts, per_bar=options.product_per_bar)
    write_meshes(spatial, materials, building.meshes, hosts)
    write_analysis(spatial, products, design, elements, hosts)
    document.finish()
    path.write_text(file.to_string(), encoding="utf-8", newline="\n")
    if bcf and (topics := topics_of(design)):
        global_ids = {id: host.product.GlobalId for id, host in hosts.items()}
        write_bcf(design, topics, Subject(path.name, document.project.GlobalId, global_ids), bcf)
    findings = list(theirs.findings())
    if options.version not in (None, file.schema):
        findings.append(info("ifc_export.own_schema", asked=options.version, schema=file.schema))
    return tuple(findings)
