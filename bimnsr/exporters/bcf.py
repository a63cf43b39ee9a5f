"""Failed checks, resized members and import problems as BCF 2.1 topics, for the architect to open on the model."""

import math
import re
import uuid
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from lxml import etree

from bimnsr.catalogue import Message
from bimnsr.ifc_authorship import APPLICATION, NO_DATE
from bimnsr.model.bodies import bodies
from bimnsr.model.checks import Check
from bimnsr.model.design import Design
from bimnsr.model.findings import Finding
from bimnsr.model.geometry import Array, Point
from bimnsr.model.sections import label
from bimnsr.model.units import M

IMPORT_SUBJECTS = ("ifc.", "drawing.", "framing.")
RESIZINGS = ("sizing.resized", "sizing.thickened")
LONGEST_TITLE = 120
MOST_LINES = 30
FIELD_OF_VIEW = 60.0  # degrees, the widest that BCF 2.1 allows
LEAST_RADIUS = 2000.0
VIEW = np.array([1.0, 1.5, -1.0]) / math.sqrt(4.25)

_GLOBAL_ID = re.compile(r"[0-3][0-9A-Za-z_$]{21}")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True, slots=True)
class Topic:
    """`key` gives it the same GUID in every run, so that a tool updates the topic and does not double it."""

    key: str
    kind: str
    title: str
    description: str
    members: tuple[str, ...]
    source_ids: tuple[str, ...] = ()
    place: Point | None = None


@dataclass(frozen=True, slots=True)
class Subject:
    """The model that the topics are about. `global_ids` are those of its products, by element id."""

    file_name: str
    project_id: str
    global_ids: Mapping[str, str]


def topics_of(design: Design) -> list[Topic]:
    return [*_failures(design.checks), *_resizings(design), *_problems(design.findings)]


def write_bcf(design: Design, topics: Sequence[Topic], subject: Subject, path: Path) -> None:
    corners = {prism.element: prism.corners.reshape(-1, 3) for prism in reversed(bodies(design.building))}
    version = etree.Element("Version", VersionId="2.1")
    _add(version, DetailedVersion="2.1")
    documents = {"bcf.version": version}
    for topic in topics:
        guid = uuid.uuid5(uuid.NAMESPACE_OID, f"{subject.project_id}/{topic.key}")
        points = [corners[id] for id in topic.members if id in corners]
        seen = np.array([topic.place]) if topic.place else np.vstack(points or list(corners.values()))
        documents[f"{guid}/markup.bcf"] = _markup(topic, guid, subject)
        documents[f"{guid}/viewpoint.bcfv"] = _viewpoint(topic, guid, subject, _camera(design, seen))
    with zipfile.ZipFile(path, "w") as archive:
        for name, root in documents.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 0
            text = etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)
            archive.writestr(entry, text, zipfile.ZIP_DEFLATED)


def _said(name: str, /, **values: object) -> str:
    return Message(f"bcf.{name}", values).text("es")


def _failures(checks: Sequence[Check]) -> Iterator[Topic]:
    """One for each check, which looks at its worst member. Error findings have topics of their own."""
    failing: dict[str, list[Check]] = {}
    for check in sorted(checks, key=lambda check: -check.ratio):
        if not check.ok and check.id != "findings.errors":
            failing.setdefault(check.id, []).append(check)
    for check_id, cases in failing.items():
        lines = [_failure_line(check) for check in cases[:MOST_LINES]]
        lines += [_said("more", count=len(cases) - MOST_LINES)] if len(cases) > MOST_LINES else []
        title = _said("fails", clause=cases[0].clause, title=Message(check_id))
        members = tuple(check.member for check in cases)
        yield Topic(check_id, "Error", title, "\n".join(lines), members, place=cases[0].place)


def _failure_line(check: Check) -> str:
    figures = {"demand": check.unit.of(check.demand), "capacity": check.unit.of(check.capacity)}
    unit = f" {check.unit.label}".rstrip()
    return _said("case", member=check.member, ratio=check.ratio, unit=unit, clause=check.clause, **figures)


def _resizings(design: Design) -> Iterator[Topic]:
    changes: dict[tuple[str, str, str], list[str]] = {}
    for member in design.building.members:
        if member.drawn and member.was_resized and member.source_id and not member.proposed:
            kind = "columns" if member.kind == "column" else "beams"
            changes.setdefault((kind, label(member.drawn), label(member.section)), []).append(member.id)
    for wall in design.building.walls:
        if wall.drawn and wall.drawn != wall.thickness and wall.source_id and not wall.proposed:
            changes.setdefault(("walls", f"{wall.drawn / 10:g}", f"{wall.thickness / 10:g}"), []).append(wall.id)
    for (kind, old, new), ids in changes.items():
        reasons = (f for f in design.findings if f.id in RESIZINGS and not set(ids).isdisjoint(f.members))
        lines = [*(finding.message.text("es") for finding in reasons), ", ".join(ids)]
        yield Topic(f"{kind}/{old}/{new}", "Request", _said(kind, old=old, new=new), "\n".join(lines), tuple(ids))


def _problems(findings: Sequence[Finding]) -> Iterator[Topic]:
    turns: dict[str, int] = {}
    for finding in findings:
        if finding.severity == "error" or (finding.severity == "warning" and finding.id.startswith(IMPORT_SUBJECTS)):
            turns[finding.id] = turns.get(finding.id, 0) + 1
            text = finding.message.text("es")
            title = text if len(text) <= LONGEST_TITLE else text[: LONGEST_TITLE - 1].rsplit(" ", 1)[0] + "…"
            about = (finding.members, finding.source_ids, finding.place)
            yield Topic(f"{finding.id}/{turns[finding.id]}", finding.severity.capitalize(), title, text, *about)


def _add(parent: etree._Element, **texts: object) -> etree._Element:
    for tag, text in texts.items():
        etree.SubElement(parent, tag).text = _NOT_XML.sub("\ufffd", str(text))
    return parent


def _markup(topic: Topic, guid: uuid.UUID, subject: Subject) -> etree._Element:
    root = etree.Element("Markup")
    file = etree.SubElement(etree.SubElement(root, "Header"), "File", isExternal="true")
    if _GLOBAL_ID.fullmatch(subject.project_id):
        file.set("IfcProject", subject.project_id)
    _add(file, Filename=subject.file_name)
    held = etree.SubElement(root, "Topic", Guid=str(guid), TopicType=topic.kind, TopicStatus="Open")
    _add(held, Title=topic.title, CreationDate=f"{NO_DATE}Z", CreationAuthor=APPLICATION, Description=topic.description)
    _add(etree.SubElement(root, "Viewpoints", Guid=str(uuid.uuid5(guid, "view"))), Viewpoint="viewpoint.bcfv")
    return root


def _viewpoint(topic: Topic, guid: uuid.UUID, subject: Subject, camera: etree._Element) -> etree._Element:
    root = etree.Element("VisualizationInfo", Guid=str(uuid.uuid5(guid, "view")))
    components = etree.SubElement(root, "Components")
    named = (*(subject.global_ids.get(id, "") for id in topic.members), *topic.source_ids)
    if selected := [name for name in dict.fromkeys(named) if _GLOBAL_ID.fullmatch(name)]:
        selection = etree.SubElement(components, "Selection")
        for name in selected:
            etree.SubElement(selection, "Component", IfcGuid=name)
    etree.SubElement(components, "Visibility", DefaultVisibility="true")
    root.append(camera)
    return root


def _camera(design: Design, seen: Array) -> etree._Element:
    """From above and to one side, far enough to take in the points. BCF is in metres, in the model's world."""
    low, high = seen.min(axis=0), seen.max(axis=0)
    distance = max(math.dist(low, high) / 2, LEAST_RADIUS) / math.sin(math.radians(FIELD_OF_VIEW / 2))
    axes, up = design.building.placement.axes, np.array([0.0, 0.0, 1.0]) - VIEW[2] * VIEW
    vectors = {
        "CameraViewPoint": axes.to_outer((low + high) / 2 - distance * VIEW) / M.size,
        "CameraDirection": VIEW @ axes.basis,
        "CameraUpVector": up @ axes.basis / np.linalg.norm(up),
    }
    camera = etree.Element("PerspectiveCamera")
    for tag, (x, y, z) in vectors.items():
        _add(etree.SubElement(camera, tag), X=f"{x:.6f}", Y=f"{y:.6f}", Z=f"{z:.6f}")
    return _add(camera, FieldOfView=FIELD_OF_VIEW)
