"""Station coordinates from StationXML, dataless SEED, FDSN text, xlsx, CSV or columns of text."""

from .reading import read_inventory, read_station_table
from .rows import Position, TableRow

__all__ = ["Position", "TableRow", "read_inventory", "read_station_table"]
