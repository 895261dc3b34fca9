"""Reading users' files, and writing CSV."""

from windlib.tables.cases import drf_table
from windlib.tables.reader import FileOptions
from windlib.tables.records import Records, read_records
from windlib.tables.storeys import Storeys, read_storeys
from windlib.tables.writer import joined, to_csv

__all__ = [
    "FileOptions",
    "Records",
    "Storeys",
    "drf_table",
    "joined",
    "read_records",
    "read_storeys",
    "to_csv",
]
