"""Inventory models that choose lot sizes and safety stocks."""
