"""Reading and writing `.lorasp` files, our own workbooks and other people's spreadsheets."""
