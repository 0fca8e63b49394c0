"""Reading any spreadsheet file as sheets of cells, with the formatting that carries meaning."""
