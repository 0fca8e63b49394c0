"""Spares pooled between warehouses by lateral and emergency shipments."""
