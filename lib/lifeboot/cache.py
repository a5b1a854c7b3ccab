"""The disposable on-disk cache, and the digest that tells when the library has changed."""

import hashlib
import os
import uuid
from collections.abc import Collection
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).parent


def cache_root() -> Path:
    """Return ``$LIFEBOOT_CACHE``, or else lifeboot's folder in the user's cache."""
    return Path(os.environ.get("LIFEBOOT_CACHE") or platformdirs.user_cache_dir("lifeboot"))


def write_atomically(path: Path, content: bytes) -> None:
    """Write a file so that a concurrent reader sees all of it or none of it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def library_digest(exclude: Collection[str] = ()) -> str:
    """Return a digest of the library's code and data, less the top-level entries `exclude`."""
    digest = hashlib.sha256()
    for path in sorted(_PACKAGE.rglob("*")):
        relative = path.relative_to(_PACKAGE)
        if path.suffix in (".py", ".csv") and relative.parts[0] not in exclude:
            digest.update(relative.as_posix().encode())
            digest.update(hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()
