"""Opening an IFC file safely.

Left to itself, IfcOpenShell reads a truncated file as a smaller building, drops raw accents, unpacks any archive, and
crashes the process on a placement or a shape that refers to itself.
"""

import io
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import ifcopenshell

from bimnsr.model.findings import InputError
from bimnsr.text_files import decode, read_bytes

Entity = Any  # an instance's attributes depend on the file's schema

MAX_IFC_BYTES = 600_000_000
MAX_ZIP_RATIO = 200  # IFC text packs to between a fifth and a twentieth
MAX_NESTING = 200
MAX_EXPANSION = 1_000_000
HEAD = 4096

_COMMENTS = r"(?:\s|/\*.*?\*/)*+"
_HEADER = re.compile(_COMMENTS + r"ISO-10303-21\s*;", re.DOTALL | re.IGNORECASE)
_TRAILER = re.compile(r"ENDSEC\s*;" + _COMMENTS + r"END-ISO-10303-21\s*;", re.DOTALL | re.IGNORECASE)
_SCHEMA = re.compile(r"FILE_SCHEMA\s*\(\s*\(\s*'([^']*)'", re.IGNORECASE)
_DEFINITION = re.compile(r"^#(\d+)\s*=\s*(\w+)", re.MULTILINE)
_DANGLING = re.compile(r"reference #(\d+) used by instance #(\d+)")
_OTHER_TYPES = (
    (r"AC10\d\d", "DWG"),
    (r"AutoCAD Binary DXF|\s*(999\s.*?)?0\s+SECTION", "DXF"),
    (r"%PDF", "PDF"),
    (r"\s*<(\?xml|ifc|ex:)", "XML"),
    (r"ÐÏ\x11à", "Revit / Office"),
)

_LISTS = ("IfcRelContainedInSpatialStructure", "IfcRelAggregates", "IfcRelVoidsElement", "IfcUnitAssignment")
_STRUCTURE = (
    "IfcBeam", "IfcColumn", "IfcSlab", "IfcWall", "IfcMember", "IfcFooting", "IfcPile", "IfcStair", "IfcStairFlight",
    "IfcRoof", "IfcOpeningElement", "IfcReinforcingBar", "IfcStructuralMember",
)  # fmt: skip
_GEOMETRY = (
    "IfcRepresentationItem", "IfcRepresentation", "IfcProductRepresentation", "IfcRepresentationMap",
    "IfcObjectPlacement", "IfcProfileDef",
)  # fmt: skip

# The attributes through which an entity can come to contain itself.
_NESTED = {
    "IfcLocalPlacement": ("PlacementRelTo",),
    "IfcGridPlacement": ("PlacementRelTo",),
    "IfcMappedItem": ("MappingSource",),
    "IfcRepresentationMap": ("MappedRepresentation",),
    "IfcBooleanResult": ("FirstOperand", "SecondOperand"),
    "IfcCsgSolid": ("TreeRootExpression",),
    "IfcCompositeCurve": ("Segments",),
    "IfcCompositeCurveSegment": ("ParentCurve",),
    "IfcTrimmedCurve": ("BasisCurve",),
    "IfcOffsetCurve2D": ("BasisCurve",),
    "IfcDerivedProfileDef": ("ParentProfile",),
    "IfcCompositeProfileDef": ("Profiles",),
    "IfcConversionBasedUnit": ("ConversionFactor",),
}
_PASSED_THROUGH = {"IfcShapeRepresentation": ("Items",), "IfcMeasureWithUnit": ("UnitComponent",)}


def open_ifc(path: Path) -> ifcopenshell.file:
    """The whole model of an `.ifc` or `.ifczip` file, or an `InputError` that says why there is none."""
    data = read_bytes(path, MAX_IFC_BYTES)
    text = decode(_unzipped(path, data) if data.startswith(b"PK") else data)
    _check_ends(path, text)
    model = _parsed(path, _escaped(text))
    _check_nesting(path, model)
    return model


def instances(model: ifcopenshell.file, ifc_class: str) -> tuple[Entity, ...]:
    """Those of a class and its subclasses; none where the file's schema has no such class."""
    try:
        return tuple(model.by_type(ifc_class))
    except RuntimeError:
        return ()


def _unzipped(path: Path, data: bytes) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            models = [
                entry
                for entry in archive.infolist()
                if entry.filename.lower().endswith(".ifc") and not entry.filename.startswith("__MACOSX")
            ]
            if len(models) != 1:
                raise InputError("ifc_file.zip_contents", path=path, count=len(models))
            limit = min(MAX_IFC_BYTES, MAX_ZIP_RATIO * len(data))
            if models[0].file_size > limit:
                raise InputError("ifc_file.zip_too_large", path=path, megabytes=models[0].file_size / 1e6)
            with archive.open(models[0]) as packed:
                return packed.read(limit + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as fault:
        raise InputError("ifc_file.zip_broken", path=path, reason=fault) from None


def _check_ends(path: Path, text: str) -> None:
    head = text[:HEAD]
    if not _HEADER.match(head):
        for pattern, kind in _OTHER_TYPES:
            if re.match(pattern, head, re.DOTALL):
                raise InputError("ifc_file.other_type", path=path, kind=kind)
        raise InputError("ifc_file.not_ifc", path=path)
    if not _TRAILER.search(text.rstrip("\0 \t\n")[-HEAD:]):
        raise InputError("ifc_file.truncated", path=path, line=text.count("\n") + 1)


def _escaped(text: str) -> str:
    """Letters outside ASCII in the escapes of ISO 10303-21."""
    if text.isascii():
        return text

    def escape(match: re.Match[str]) -> str:
        wide = max(map(ord, match[0])) > 0xFFFF
        digits = match[0].encode("utf-32-be" if wide else "utf-16-be", errors="replace").hex().upper()
        return f"\\X{4 if wide else 2}\\{digits}\\X0\\"

    return re.sub(r"[^\x00-\x7f]+", escape, text)


def _parsed(path: Path, text: str) -> ifcopenshell.file:
    ifcopenshell.get_log()
    try:
        model = ifcopenshell.file.from_string(text)
        good = bool(model.good())
    except (RuntimeError, ifcopenshell.Error):
        good = False
    log = ifcopenshell.get_log()
    if not good:
        schema = _SCHEMA.search(text[: 4 * HEAD])
        if schema and not re.fullmatch(r"IFC(2X3|4|4X[123](_ADD[12]|_TC1)?)", schema[1].upper()):
            raise InputError("ifc_file.schema", path=path, schema=schema[1])
        raise InputError("ifc_file.syntax", path=path, reason=log.strip().rpartition("] ")[2][:200])
    _check_whole(path, text, model, log)
    return model


def _check_whole(path: Path, text: str, model: ifcopenshell.file, log: str) -> None:
    """The parser skips what it cannot read, and at most logs it."""
    numbers = model.entity_names()
    if len(numbers) < text.count("\n#"):
        defined = _DEFINITION.findall(re.sub(r"/\*.*?\*/", "", text, flags=re.DOTALL))
        known = Counter(int(number) for number, name in defined if f"'{name}' not found" not in log)
        if lost := known - Counter(numbers):
            raise InputError("ifc_file.unread", path=path, number=next(iter(lost)))
    for missing, user in _DANGLING.findall(log):
        if int(user) == 0:  # a list inside a value, whose owner the log does not name
            raise InputError("ifc_file.syntax", path=path, reason=f"#{missing}")
        entity = model.by_id(int(user))
        if _shapes_structure(model, entity):
            raise InputError("ifc_file.dangling", path=path, entity=f"#{user}={entity.is_a()}", missing=missing)


def _shapes_structure(model: ifcopenshell.file, entity: Entity) -> bool:
    """Whether the structure depends on an entity. Exporters often leave loose ends in styles and authorship."""
    if any(map(entity.is_a, _LISTS)):
        return True
    if entity.is_a("IfcProduct"):
        return any(map(entity.is_a, _STRUCTURE)) and None in (entity.ObjectPlacement, entity.Representation)
    waiting, seen = [entity], {entity.id()}
    while waiting:
        one = waiting.pop()
        if any(map(one.is_a, _STRUCTURE)):
            return True
        if any(map(one.is_a, _GEOMETRY)):
            users = [user for user in model.get_inverse(one) if user.id() not in seen]
            seen.update(user.id() for user in users)
            waiting += users
    return False


def _check_nesting(path: Path, model: ifcopenshell.file) -> None:
    known: dict[int, tuple[int, int]] = {}
    attributes: dict[str, tuple[str, ...]] = {}

    def inner(entity: Entity) -> Iterator[Entity]:
        ifc_class = entity.is_a()
        if ifc_class not in attributes:
            nested = (_NESTED | _PASSED_THROUGH).items()
            attributes[ifc_class] = next((names for parent, names in nested if entity.is_a(parent)), ())
        for name in attributes[ifc_class]:
            value = getattr(entity, name, None)
            values = value if isinstance(value, tuple) else (value,)
            yield from (item for item in values if isinstance(item, ifcopenshell.entity_instance))

    def measure(entity: Entity, outer: tuple[int, ...]) -> tuple[int, int]:
        """The depth of what an entity contains, and its count once every reference is expanded."""
        number = entity.id()
        if number in outer:
            raise InputError("ifc_file.cycle", path=path, entity=f"#{number}={entity.is_a()}")
        if number not in known:
            sizes = [measure(item, (*outer, number)) for item in inner(entity)] if len(outer) <= MAX_NESTING else []
            depth, count = 1 + max((d for d, _ in sizes), default=0), 1 + sum(c for _, c in sizes)
            if depth + len(outer) > MAX_NESTING or count > MAX_EXPANSION:
                where = f"#{number}={entity.is_a()}"
                raise InputError("ifc_file.nesting", path=path, entity=where, depth=MAX_NESTING, count=MAX_EXPANSION)
            known[number] = (depth, count)
        return known[number]

    for ifc_class in _NESTED:
        for entity in instances(model, ifc_class):
            measure(entity, ())
