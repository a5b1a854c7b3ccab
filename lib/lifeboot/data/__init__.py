"""The bundled data sets, and the reader of users' files."""

from lifeboot.data.bundled import dataset, dataset_path

__all__ = ["dataset", "dataset_path"]
