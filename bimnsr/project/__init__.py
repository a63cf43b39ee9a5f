"""The project file: reading it, laying out a frame by axes, and applying overrides."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from bimnsr.importers.framing import frame
from bimnsr.importers.parts import Parts
from bimnsr.model.building import Building
from bimnsr.model.findings import Finding, InputError
from bimnsr.model.walls import Wall
from bimnsr.project.entries import EntryError
from bimnsr.project.flags import KEYS, Flags, spelled
from bimnsr.project.identities import Identities
from bimnsr.project.layout import with_layout
from bimnsr.project.layout_tables import Source
from bimnsr.project.limits import require_few_enough, require_frame_sections, require_plausible, require_slabs_on_frame
from bimnsr.project.overrides import overridden, unmatched, with_overrides
from bimnsr.project.retaining_and_tanks import with_retaining_and_tanks
from bimnsr.project.schema import FORMAT, ProjectFile
from bimnsr.project.sources import mapping_file, read_parts, require_known_kind, source_files
from bimnsr.project.wall_roles import with_added_walls, with_wall_roles
from bimnsr.settings.validation import refusal_at, validated
from bimnsr.text_files import is_folder, read_toml

# Values that let the other flags of `import` be checked. They never reach a design.
_PLACEHOLDERS: dict[str, Any] = {
    "municipality": "05001",
    "soil": "D",
    "use_group": "I",
    "occupancy": "housing",
    "bearing": "100",
}

Completion = Callable[[Building], tuple[Building, tuple[Finding, ...]]]


@dataclass(frozen=True)
class Project:
    """`path` is the project file, or the model or plan that was given with flags in its place."""

    path: Path
    tables: ProjectFile
    text: str = ""

    @property
    def sources(self) -> tuple[Path, ...]:
        return source_files(self.tables.source, self.path.parent) if self.tables.source else ()

    @property
    def inputs(self) -> tuple[Path, ...]:
        mapping = mapping_file(self.tables.source, self.path.parent) if self.tables.source else None
        title_block = self.path.parent / name if (name := self.tables.drawings.title_block) else None
        return (self.path, *self.sources, *filter(None, (mapping, title_block)))

    def building(
        self,
        completed: Completion = lambda frame: (frame, ()),
        identities: Identities | None = None,
        added_walls: Sequence[Wall] = (),
    ) -> tuple[Building, tuple[Finding, ...]]:
        """`completed` adds members of its own to the frame, to which the overrides then apply too.

        `identities` gives the elements the ids that they had in an earlier run, before any override looks for them.
        """
        source = self.tables.source
        parts = read_parts(source, self.path.parent) if source else Parts(self.path.absolute().parent.name)

        def named(parts: Parts) -> tuple[Building, tuple[Finding, ...]]:
            made = frame(parts, self.tables.framing, self.tables.materials)
            return identities.named(*made) if identities else made

        with self._placing_refusals():
            require_frame_sections(self.tables)
            parts = with_added_walls(with_layout(parts, self.tables), added_walls)
            require_few_enough(parts, self.path)
            parts, changed_walls = with_wall_roles(parts, self.tables.overrides, lambda parts: named(parts)[0])
            framed, findings = named(parts)
            require_plausible(framed, self.path)
            require_slabs_on_frame(framed, self.tables)
            building, proposed = completed(overridden(framed, self.tables))
            building = with_retaining_and_tanks(building, self.tables)
        if identities:
            building, proposed = identities.completed(building, proposed)
        added = [member for member in building.members if member.id not in framed.member]
        every = replace(framed, members=(*framed.members, *added), walls=framed.walls + changed_walls)
        return with_overrides(building, added, self.tables), findings + proposed + unmatched(every, self.tables)

    @contextmanager
    def named_in_refusals(self) -> Iterator[None]:
        """The stages after reading know nothing of files, so their refusals get the project's name here."""
        try:
            yield
        except InputError as refusal:
            if refusal.message.values.keys() & {"path", "place"}:
                raise
            table = ["site"] if self.text and refusal.message.id.startswith("site.") else []
            raise refusal_at(table, refusal.message, self.path, self.text) from None

    @contextmanager
    def _placing_refusals(self) -> Iterator[None]:
        try:
            yield
        except EntryError as fault:
            raise refusal_at(fault.path, fault.reason, self.path, self.text) from None


def open_project(path: Path, flags: Flags) -> Project:
    """A project file, a folder with a `project.toml`, or a model or plan with the site flags."""
    if is_folder(path):
        path /= "project.toml"
    if path.suffix.lower() == ".toml":
        data, text = read_toml(path)
        if isinstance(version := data.get("format"), int) and version > FORMAT:
            raise InputError("project.newer_format", path=path, version=version, known=FORMAT)
    else:
        require_known_kind(path)
        flags.require_site(path)
        data, text = {"format": FORMAT, "source": {"file": path.name}}, ""
    with _naming_flags(flags):
        return Project(path, validated(ProjectFile, flags.over(data), path, text), text)


def import_source(path: Path, flags: Flags) -> Source:
    """The source that `import` is to read. Site flags are optional here, but those given must be valid."""
    require_known_kind(path)
    unset = {flag: value for flag, value in _PLACEHOLDERS.items() if getattr(flags, flag) is None}
    source = open_project(path, replace(flags, **unset)).tables.source
    assert source
    return source


@contextmanager
def _naming_flags(flags: Flags) -> Iterator[None]:
    """A refused key whose value came from a flag is reported as that flag."""
    try:
        yield
    except InputError as refusal:
        key = str(refusal.message.values.get("key", "")).partition("[")[0]
        for flag in flags.given():
            if ".".join(KEYS[flag]) == key:
                reason = refusal.message.values["reason"]
                raise InputError("table.refused_whole", place=spelled(flag), reason=reason) from None
        raise
