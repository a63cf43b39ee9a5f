"""`import`: read an architect's file, and write what was understood."""

import hashlib
from pathlib import Path

from bimnsr.catalogue import Message
from bimnsr.exporters.folder import listed, read_index, replacing, require_usable
from bimnsr.exporters.import_picture import write_import_pictures
from bimnsr.exporters.results import model_json, write_json
from bimnsr.importers.framing import frame
from bimnsr.model.building import Building
from bimnsr.model.findings import Finding, InputError, in_order, warning
from bimnsr.model.progress import Progress, silent
from bimnsr.project import import_source
from bimnsr.project.flags import Flags
from bimnsr.project.sources import is_ifc, read_parts
from bimnsr.project.starter import starter_project
from bimnsr.settings.framing import Framing
from bimnsr.settings.materials import Materials

INDEX = "model.json"


def run_import(
    path: Path, flags: Flags, folder: Path, progress: Progress = silent
) -> tuple[Building, tuple[Finding, ...]]:
    source = import_source(path, flags)
    require_usable(folder)
    progress(Message("progress.reading", {"name": path.name}))
    try:
        parts = read_parts(source, path.parent)
        building, findings = frame(parts, Framing(), Materials())
    except InputError as refusal:
        raise _with_mapping_offered(refusal, path, flags, folder) from None

    editable = {"project.toml": starter_project(building, path, flags, folder)}
    if mapping := _suggested_mapping(path, flags):
        editable["mapping.toml"] = mapping
    edited = _edited(folder)
    findings = in_order(findings + tuple(warning("import.edited_kept", path=folder / name) for name in edited))
    progress(Message("progress.writing", {"kinds": INDEX}))
    inputs = [path, *([flags.mapping] if flags.mapping else []), *(folder / name for name in edited)]
    with replacing(folder, INDEX, keep=inputs) as staging:
        write_import_pictures(building, parts.underlays, findings, staging)
        written = {name: text.encode() for name, text in editable.items() if name not in edited}
        for name, content in written.items():
            (staging / name).write_bytes(content)
        digests = {name: hashlib.sha256(content).hexdigest() for name, content in written.items()}
        write_json(model_json(building, findings) | {"files": listed(staging), "sha256": digests}, staging / INDEX)
    return building, findings


def _edited(folder: Path) -> list[str]:
    """The files that users edit, where they are not as the last import left them."""
    digests = read_index(folder, INDEX).get("sha256")
    written = digests if isinstance(digests, dict) else {}
    present = [name for name in ("project.toml", "mapping.toml") if (folder / name).is_file()]
    return [name for name in present if hashlib.sha256((folder / name).read_bytes()).hexdigest() != written.get(name)]


def _suggested_mapping(path: Path, flags: Flags) -> str | None:
    if is_ifc(path):
        return None
    from bimnsr.importers.dxf import suggested_mapping

    return suggested_mapping([path], flags.mapping)


def _with_mapping_offered(refusal: InputError, path: Path, flags: Flags, folder: Path) -> InputError:
    """A drawing that opens but gives no frame leaves a mapping to start from, if there is none there yet."""
    target = folder / "mapping.toml"
    try:
        if target.exists() or not (mapping := _suggested_mapping(path, flags)):
            return refusal
        folder.mkdir(parents=True, exist_ok=True)
        target.write_text(mapping, encoding="utf-8")
    except (InputError, OSError):
        return refusal
    return InputError("import.mapping_offered", reason=refusal.message, path=target)
