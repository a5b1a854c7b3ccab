"""Write results without ever overwriting or deleting a file that lifeboot did not make.

An output folder has a manifest, ``.lifeboot.json``, with the SHA-256 of each file written there.
A file is ours only while it still has that content, so a reader's edits are safe too.
"""

import hashlib
import json
import os
import sys
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from lifeboot.cache import write_atomically
from lifeboot.errors import DataError

MANIFEST = ".lifeboot.json"

# A file has two accepted digests while it is being replaced, so an interruption disowns nothing.
Digests = dict[str, list[str]]


def check_outputs(directory: Path, names: Iterable[str]) -> None:
    """Raise `DataError` unless each of `names` may be written. Call it before long work."""
    existing = next(path for path in (directory, *directory.absolute().parents) if path.exists())
    if not existing.is_dir():
        raise DataError(f"{existing} is a file, not a folder.")
    if not os.access(existing, os.W_OK):
        raise DataError(f"There is no permission to write in {existing}.")
    made = _read_manifest(directory)
    for name in names:
        path = directory / name
        if not path.is_symlink() and not _is_inside(directory, name):
            raise DataError(f"{name!r} would lie outside {directory}.")
        if blocking := next(filter(Path.is_file, path.parents), None):
            raise DataError(f"{blocking} is a file, not a folder.")
        if _is_foreign(path, made.get(name, [])):
            why = "is not lifeboot's file"
            why = "has changed since lifeboot wrote it" if name in made else why
            raise DataError(f"{path} {why}, so it is left alone. Move it, or choose another --out.")


def write_outputs(
    directory: Path,
    files: Mapping[str, bytes | str | Path],
    *,
    prune: Iterable[str] = (),
    skip_edited: bool = False,
) -> list[str]:
    """Write files into `directory`, or refuse them all if one would replace somebody else's.

    Parameters
    ----------
    directory : Path
        Made if need be.
    files : dict
        By relative name, with forward slashes: bytes, text (saved as UTF-8) or a file to copy.
    prune : iterable of str
        Names of files or folders. What lifeboot wrote there before, and not now, is removed.
    skip_edited : bool
        Whether to pass over files that are somebody else's, rather than refuse.

    Returns
    -------
    list of str
        The names that were passed over.
    """
    check_outputs(directory, ())
    directory.mkdir(parents=True, exist_ok=True)
    with _locked(directory):
        made = _read_manifest(directory)
        skipped = [n for n in files if skip_edited and _is_foreign(directory / n, made.get(n, []))]
        files = {name: content for name, content in files.items() if name not in skipped}
        check_outputs(directory, files)
        written: Digests = {}
        drafts: dict[Path, Path] = {}
        try:
            for name, content in files.items():
                data = content.read_bytes() if isinstance(content, Path) else content
                data = data.encode() if isinstance(data, str) else data
                written[name] = [hashlib.sha256(data).hexdigest()]
                target = directory / name
                target.parent.mkdir(parents=True, exist_ok=True)
                drafts[target] = target.with_name(f".lifeboot-{uuid.uuid4().hex}.tmp")
                drafts[target].write_bytes(data)
            either = {name: made.get(name, []) + digests for name, digests in written.items()}
            _write_manifest(directory, made | either)
            for target, draft in drafts.items():
                draft.replace(target)
        finally:
            for draft in drafts.values():
                draft.unlink(missing_ok=True)
        for name in _under(made.keys() - written.keys(), prune):
            _remove(directory, name, made.pop(name))
        _write_manifest(directory, made | written)
    return skipped


def outputs_intact(directory: Path, roots: Iterable[str]) -> bool:
    """Return whether each of `roots`, a file or a folder, is still as lifeboot wrote it."""
    made = _read_manifest(directory)
    groups = [_under(made, [root]) for root in roots]
    return all(
        names and all(_has_digest(directory / name, made[name]) for name in names)
        for names in groups
    )


def _under(names: Iterable[str], roots: Iterable[str]) -> list[str]:
    prefixes = tuple(f"{root}/" for root in roots)
    return [name for name in names if f"{name}/".startswith(prefixes)]


def _is_inside(directory: Path, name: str) -> bool:
    return directory.resolve() in (directory / name).resolve().parents


def _is_foreign(path: Path, digests: list[str]) -> bool:
    return os.path.lexists(path) and not _has_digest(path, digests)


def _has_digest(path: Path, digests: list[str]) -> bool:
    if not digests or path.is_symlink() or not path.is_file():
        return False
    return hashlib.sha256(path.read_bytes()).hexdigest() in digests


def _remove(directory: Path, name: str, digests: list[str]) -> None:
    if _is_inside(directory, name) and _has_digest(directory / name, digests):
        (directory / name).unlink()
        with suppress(OSError):  # stops at the first folder that still holds something
            for parent in Path(name).parents[:-1]:
                (directory / parent).rmdir()


def _read_manifest(directory: Path) -> Digests:
    path = directory / MANIFEST
    if not path.exists():
        return {}
    try:
        return {name: list(sums) for name, sums in json.loads(path.read_bytes())["files"].items()}
    except (ValueError, KeyError, TypeError, AttributeError):
        raise DataError(f"{path} is damaged. Remove it, or choose another --out.") from None


def _write_manifest(directory: Path, made: Digests) -> None:
    manifest = json.dumps({"format": 1, "files": made}, sort_keys=True)
    write_atomically(directory / MANIFEST, manifest.encode())


@contextmanager
def _locked(directory: Path) -> Iterator[None]:
    """Keep two commands from writing into one folder at the same moment."""
    if sys.platform == "win32":
        yield
        return
    import fcntl

    descriptor = os.open(directory, os.O_RDONLY)
    try:
        with suppress(OSError):  # some network file systems have no locks
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)
