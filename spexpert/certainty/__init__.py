"""Certainty tables and the arithmetic of evidence. Knows nothing of speech."""

from spexpert.certainty.table import Table, TableError
from spexpert.certainty.tableset import TableSet

__all__ = ["Table", "TableError", "TableSet"]
