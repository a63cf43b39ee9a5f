"""The shipped samples."""

from pathlib import Path

from bimnsr.model.findings import InputError
from bimnsr.resources import shipped
from bimnsr.settings.table import folded


def sample_project(name: str) -> Path:
    projects = {path.parent.name: path for path in sorted(shipped("samples").glob("*/project.toml"))}
    if folded(name) not in projects:
        raise InputError("project.unknown_sample", name=name, known=", ".join(projects))
    return projects[folded(name)]


def sample_element(kind: str | None) -> Path:
    files = {path.stem: path for path in sorted(shipped("samples").glob("elements/*.toml"))}
    if (name := folded(kind or "").replace("_", "-")) not in files:
        raise InputError("element.file_or_example", known=", ".join(files))
    return files[name]
