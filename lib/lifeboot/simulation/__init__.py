"""The study runner: seeds, blocks, cache, executors and summaries."""

from lifeboot.simulation.blocks import Draw
from lifeboot.simulation.study import Study, grid

__all__ = ["Draw", "Study", "grid"]
