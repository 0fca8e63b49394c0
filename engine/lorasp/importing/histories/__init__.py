"""A history of removals from a spreadsheet: its columns, its calendar, and the units that came off."""
