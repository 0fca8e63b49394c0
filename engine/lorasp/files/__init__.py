"""Case files, workbooks and foreign spreadsheets."""
