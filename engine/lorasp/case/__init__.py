"""The case as the user entered it: its tables, their checks, and the edits that change them."""
