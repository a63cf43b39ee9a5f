"""The analysis model: nodes, supports, centre lines with their releases, walls, and the gravity loads on them."""

from collections.abc import Mapping, Sequence

from bimnsr.exporters.ifc.actions import write_load_cases
from bimnsr.exporters.ifc.bars import Host
from bimnsr.exporters.ifc.elements import Element
from bimnsr.exporters.ifc.products import Products
from bimnsr.exporters.ifc.shells import shell_of, with_wall_loads
from bimnsr.exporters.ifc.spatial import Spatial
from bimnsr.exporters.ifc.topology import Topology
from bimnsr.exporters.ifc.wording import said
from bimnsr.ifc_file import Entity
from bimnsr.model.building import Building
from bimnsr.model.design import Design
from bimnsr.model.geometry import Point
from bimnsr.model.members import Member, Release
from bimnsr.model.piers import grounded

RIGID_IN_2X3 = -1.0

_RELEASES: tuple[Release, ...] = ("torsion", "my", "mz")
# The measure of each of a node's six springs, its unit, and the size in SI of the internal one.
_SPRINGS = (
    *[("IfcLinearStiffnessMeasure", "LINEARSTIFFNESSUNIT", 1e3)] * 3,
    *[("IfcRotationalStiffnessMeasure", "ROTATIONALSTIFFNESSUNIT", 1e-3)] * 3,
)


def write_analysis(
    spatial: Spatial, products: Products, design: Design, elements: Sequence[Element], hosts: Mapping[str, Host]
) -> None:
    document, building, topology = spatial.document, design.building, Topology(spatial)
    nodes, element_of = _nodes(topology, building), {element.id: element for element in elements}
    lines = [_line(topology, member, nodes) for member in building.members]
    for member, line in zip(building.members, lines, strict=True):
        product = hosts[member.id].product
        document.relate("IfcRelAssignsToProduct", product, [line], f"{product.GlobalId} analysis")
        products.give_section(element_of[member.id], line)
    fixed, walls = grounded(building), [wall for wall in building.walls if wall.structural]
    shells = [shell_of(topology, wall, _fixed_edge(topology) if wall.id in fixed else None) for wall in walls]
    for shell in (shell for shell in shells if shell.wall.id in hosts):
        product = hosts[shell.wall.id].product
        document.relate("IfcRelAssignsToProduct", product, shell.surfaces, f"{product.GlobalId} analysis")
        for surface in shell.surfaces:
            products.give_section(element_of[shell.wall.id], surface)
    carriers = [*building.members, *(shell.top for shell in shells)]
    loads = [with_wall_loads(building, one) for one in design.analysis.loads]
    cases = write_load_cases(topology, carriers, [*lines, *(shell.edges[0] for shell in shells)], loads)
    model = document.rooted(
        "IfcStructuralAnalysisModel",
        document.id_of("IfcStructuralAnalysisModel"),
        Name=said("analysis"),
        PredefinedType="LOADING_3D",
        LoadedBy=cases or None,
        SharedPlacement=topology.shared_placement,
    )
    of_walls = [item for shell in shells for item in (*shell.surfaces, *shell.edges)]
    document.relate("IfcRelAssignsToGroup", model, [*nodes.values(), *lines, *of_walls])
    document.relate("IfcRelServicesBuildings", model, [spatial.building.entity])


def _nodes(topology: Topology, building: Building) -> dict[Point, Entity]:
    """Each is named after the first member that ends at it, or else starts at it."""
    springs = {support.at: support.springs for support in building.supports}
    nodes = {}
    for at, members in sorted(building.at_node.items()):
        first = min(members, key=lambda member: (member.kind != "column", member.end != at, member.id))
        name = f"{first.id}/{'j' if first.end == at else 'i'}"
        held = _condition(topology, springs[at]) if at in springs else None
        nodes[at] = topology.item("IfcStructuralPointConnection", name, [at], Name=name, AppliedCondition=held)
    return nodes


def _line(topology: Topology, member: Member, nodes: Mapping[Point, Entity]) -> Entity:
    document = topology.document
    about = {
        "Name": member.id,
        "ObjectType": member.group or None,
        "PredefinedType": "RIGID_JOINED_MEMBER",
        "Axis": document.direction(member.axes.basis[2]),
    }
    line = topology.item("IfcStructuralCurveMember", member.id, [member.start, member.end], **about)
    for end, (at, released) in enumerate(((member.start, member.start_releases), (member.end, member.end_releases))):
        springs = (None, None, None, *(0.0 if release in released else None for release in _RELEASES))
        document.rooted(
            "IfcRelConnectsStructuralMember",
            document.id_of("end", member.id, end),
            RelatingStructuralMember=line,
            RelatedStructuralConnection=nodes[at],
            AppliedCondition=_condition(topology, springs) if released else None,
        )
    return line


def _fixed_edge(topology: Topology) -> Entity:
    document = topology.document
    rigid = [RIGID_IN_2X3 if document.is_2x3 else document.value("IfcBoolean", True) for _ in _SPRINGS]
    return document.file.create_entity("IfcBoundaryEdgeCondition", None, *rigid)


def _condition(topology: Topology, springs: Sequence[float | None]) -> Entity:
    document, values = topology.document, []
    for spring, (measure, unit, size) in zip(springs, _SPRINGS, strict=True):
        stiffness = (spring or 0.0) * size / document.size_of_unit(unit)
        if document.is_2x3:
            values.append(RIGID_IN_2X3 if spring is None else stiffness)
        else:
            values.append(
                document.value(measure, stiffness) if spring else document.value("IfcBoolean", spring is None)
            )
    return document.file.create_entity("IfcBoundaryNodeCondition", None, *values)
