"""An element file that has been read, and what its kind takes from it."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from bimnsr.analysis.site import hazard
from bimnsr.model.findings import InputError
from bimnsr.model.hazard import Hazard
from bimnsr.settings import Settings
from bimnsr.settings.seismic import Seismic
from bimnsr.settings.sizing import Sizing
from bimnsr.settings.validation import validated
from bimnsr.single.forces import Given, Wanted, forces_file, read_forces
from bimnsr.single.forces.ranges import Extent
from bimnsr.single.schema import FORMAT, ElementFile
from bimnsr.text_files import is_folder, read_toml


@dataclass(frozen=True)
class Element:
    path: Path
    tables: ElementFile
    text: str = ""

    @property
    def inputs(self) -> tuple[Path, ...]:
        table = forces_file(self.tables.forces, self.path) if self.tables.forces else None
        title_block = self.path.parent / name if (name := self.tables.drawings.title_block) else None
        return (self.path, *filter(None, (table, title_block)))

    @cached_property
    def hazard(self) -> Hazard | None:
        return hazard(self.tables.site) if self.tables.site else None

    def settings(self, **own: Any) -> Settings:
        """A table that the file leaves out and that has no default is absent, so nothing can rest on a made-up one."""
        shared: dict[str, Any] = {
            name: table for name, table in self.tables if name in Settings.model_fields and table is not None
        }
        fixed: dict[str, Any] = {
            "seismic": Seismic(stiffness=self.tables.seismic.stiffness),
            "sizing": Sizing(mode="keep"),
        }
        return Settings.model_construct(**(shared | fixed | own))

    def forces(self, *extents: Extent, reactions: bool = False) -> Given:
        assert self.tables.forces
        half_live = bool(self.tables.loads and self.tables.loads.half_live)
        return read_forces(self.tables.forces, self.path, Wanted(extents, self.tables.seismic.r, half_live, reactions))


def open_element(path: Path) -> Element:
    if is_folder(path) or path.suffix.lower() != ".toml":
        raise InputError("element.not_toml", path=path)
    data, text = read_toml(path)
    if isinstance(version := data.get("format"), int) and version > FORMAT:
        raise InputError("project.newer_format", path=path, version=version, known=FORMAT)
    if data.keys() & {"source", "axes", "levels"}:
        raise InputError("element.is_a_project", path=path)
    return Element(path, validated(ElementFile, data, path, text), text)
