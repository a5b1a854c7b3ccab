"""From a file's bytes to a table of text. Nothing here knows what the columns mean."""

from lifeboot.reader.table.files import read_table
from lifeboot.reader.table.table import Table, naming_file

__all__ = ["Table", "naming_file", "read_table"]
