"""Edits: pure functions from a document to a document. Rows that an edit leaves alone are shared, not copied."""
