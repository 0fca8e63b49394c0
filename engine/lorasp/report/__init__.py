"""What the report says, as plain blocks, and its Word file. The window draws the PDF and the charts."""
