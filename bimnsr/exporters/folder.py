"""An output folder, whose files appear whole or not at all.

The files of a run are written apart and then swapped in. Each run lists its files in its index (`results.json`
or `model.json`), so that the next run replaces or removes those and touches no others.
"""

import json
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath, PureWindowsPath

from bimnsr.model.findings import InputError

INDEX_OPENING = b'{\n "format": '


def listed(staging: Path) -> list[str]:
    return sorted(path.relative_to(staging).as_posix() for path in staging.rglob("*") if path.is_file())


def require_usable(folder: Path) -> None:
    """A quick refusal before the long work."""
    try:
        places = (folder.absolute(), *folder.absolute().parents)
        existing = next((path for path in places if path.exists()), places[-1])
        if existing.is_file():
            raise InputError("output.not_a_folder", path=existing)
        _work_folder(existing).rmdir()
    except OSError as fault:
        raise InputError("output.unwritable", path=folder, reason=fault.strerror or fault) from None


def _work_folder(inside: Path) -> Path:
    """Not `tempfile`'s: on Windows its files would stay closed to the other users of a shared folder."""
    (work := inside / f".bimnsr-{secrets.token_hex(4)}").mkdir()
    return work


def read_index(folder: Path, index: str) -> dict[str, object]:
    """The index that an earlier run left, or nothing."""
    try:
        data = json.loads((folder / index).read_text(encoding="utf-8"))
    except (OSError, ValueError, RecursionError):
        return {}
    return data if isinstance(data, dict) and isinstance(data.get("files"), list) else {}


@contextmanager
def replacing(folder: Path, index: str, keep: Iterable[Path] = ()) -> Iterator[Path]:
    """An empty folder to write in. Files in `keep`, the inputs, are never replaced or removed."""
    created, work = [], None
    try:
        created = [path for path in (folder, *folder.parents) if not path.exists()]
        folder.mkdir(parents=True, exist_ok=True)
        work = _work_folder(folder)
        (work / "new").mkdir()
        yield work / "new"
        _swap(folder, work, _ours(folder, index, listed(work / "new")), {path.resolve() for path in keep})
    except OSError as fault:
        path = folder if work and str(work) in str(fault.filename) else fault.filename or folder
        raise InputError("output.unwritable", path=path, reason=fault.strerror or fault) from None
    finally:
        if work and not (work / "old").exists():
            shutil.rmtree(work, ignore_errors=True)
        for path in created:
            with suppress(OSError):
                path.rmdir()


def _is_damaged(path: Path) -> bool:
    """Whether a file that cannot be read as an index is one of ours all the same, by how it begins."""
    try:
        with path.open("rb") as file:
            return INDEX_OPENING.startswith(file.read(len(INDEX_OPENING)))
    except OSError:
        return False


def _ours(folder: Path, index: str, new: list[str]) -> set[str]:
    """A damaged index lists nothing, so only the files that are written again are taken for the last run's."""
    files = read_index(folder, index).get("files", new if _is_damaged(folder / index) else None)
    if not isinstance(files, list):
        return set()
    names = {name for name in files if isinstance(name, str)} | {index}
    inside = {name for name in names if not PureWindowsPath(name).anchor and ".." not in PureWindowsPath(name).parts}
    return {name for name in inside if (folder / name).is_file()}


def _swap(folder: Path, work: Path, ours: set[str], inputs: set[Path]) -> None:
    new = listed(work / "new")
    for name in new:
        if (folder / name).resolve() in inputs:
            raise InputError("output.is_input", path=folder / name)
        if (folder / name).exists() and name not in ours:
            raise InputError("output.foreign_file", path=folder / name)
    old = sorted(name for name in ours if (folder / name).resolve() not in inputs)
    moves = [(folder / name, work / "old" / name) for name in old] + [(work / "new" / n, folder / n) for n in new]
    begun = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            begun.append((source, target))
            source.replace(target)
    except BaseException:
        # If even this fails, the earlier results stay in the work folder's `old`.
        for source, target in reversed(begun):
            if not source.exists():
                target.replace(source)
        shutil.rmtree(work / "old", ignore_errors=True)
        raise
    shutil.rmtree(work / "old", ignore_errors=True)
    for name in old:
        if PurePosixPath(name).parent.name:
            with suppress(OSError):
                (folder / name).parent.rmdir()
