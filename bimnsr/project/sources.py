"""The architect's files, read by the importer for their kind."""

from pathlib import Path

from bimnsr.importers.parts import Parts
from bimnsr.model.findings import InputError
from bimnsr.project.layout_tables import Source
from bimnsr.project.limits import require_few_enough
from bimnsr.settings.quantities import length
from bimnsr.text_files import is_folder

IFC_SUFFIXES = (".ifc", ".ifczip", ".zip")
DRAWING_SUFFIXES = (".dxf", ".dwg")


def source_files(source: Source, folder: Path) -> tuple[Path, ...]:
    return tuple(folder / name for name in source.file)


def mapping_file(source: Source, folder: Path) -> Path | None:
    return folder / source.mapping if source.mapping else None


def is_ifc(path: Path) -> bool:
    return path.suffix.lower() in IFC_SUFFIXES


def require_known_kind(path: Path) -> None:
    if is_folder(path) or path.suffix.lower() not in IFC_SUFFIXES + DRAWING_SUFFIXES:
        raise InputError("project.unknown_kind", path=path)


def read_parts(source: Source, folder: Path) -> Parts:
    parts = _read(source, folder)
    require_few_enough(parts, source_files(source, folder)[0])
    return parts


def _read(source: Source, folder: Path) -> Parts:
    """Each importer is imported only when it is needed, as their libraries are slow to load."""
    paths, mapping = source_files(source, folder), mapping_file(source, folder)
    for path in paths:
        require_known_kind(path)
    if not any(map(is_ifc, paths)):
        from bimnsr.importers.dxf import read_drawing

        unit = length("m", 0, 1)(f"1 {source.unit}") if source.unit else None
        return read_drawing(paths, source.storeys or None, mapping, unit)
    if len(paths) > 1 or source.storeys or source.unit:
        raise InputError("project.ifc_alone", path=next(filter(is_ifc, paths)))
    from bimnsr.importers.ifc import read_ifc

    return read_ifc(paths[0], mapping)
