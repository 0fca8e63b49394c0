"""The spreadsheet-like grid of every editor."""
