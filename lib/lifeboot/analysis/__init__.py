"""A whole analysis of one file, as ``lifeboot fit`` and the chapter your-data give it."""

from lifeboot.analysis.result import Analysis, analyse

__all__ = ["Analysis", "analyse"]
