"""Our own workbook, for any kind of document, and the workbooks of results."""
