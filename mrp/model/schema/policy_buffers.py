"""Inputs that only the buffers policies read."""

from mrp.model.schema.declarations import Column, Table

ITEM_COLUMNS: tuple[Column, ...] = ()
TABLES: tuple[Table, ...] = ()
