"""The editor of a table: a grid with its tool bar, menus, filters and commands."""
