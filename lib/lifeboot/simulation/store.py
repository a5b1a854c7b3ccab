"""Finished blocks on disk, so that a study resumes, and a repeated one costs nothing."""

import contextlib
import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from lifeboot.cache import write_atomically
from lifeboot.simulation.blocks import Block, Tallies
from lifeboot.simulation.tally import Moments, Tally


@dataclass(frozen=True)
class BlockStore:
    """The cached blocks of one experiment. Without a folder it keeps nothing."""

    folder: Path | None

    def load(self, block: Block) -> Tallies | None:
        """Return the block's tallies, or None if they are missing or damaged."""
        with contextlib.suppress(OSError):
            if self.folder:
                checksum, _, body = (self.folder / _name(block)).read_bytes().partition(b"\n")
                if checksum == _checksum(block, body):
                    return {
                        row: Tally(**stored | {"moments": Moments(**stored["moments"])})
                        for row, stored in json.loads(body).items()
                    }
        return None

    def save(self, block: Block, tallies: Tallies) -> None:
        """Keep the block's tallies, if the disk allows."""
        with contextlib.suppress(OSError):
            if self.folder:
                body = json.dumps(tallies, default=_plain).encode()
                write_atomically(self.folder / _name(block), _checksum(block, body) + b"\n" + body)


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray) else vars(value)


def _name(block: Block) -> str:
    key = repr((sorted(block.labels.items()), block.index, block.size))
    return hashlib.sha256(key.encode()).hexdigest()[:32]


def _checksum(block: Block, body: bytes) -> bytes:
    return hashlib.sha256(_name(block).encode() + body).hexdigest().encode()
