"""What the report says, as plain blocks, and its Word file. The PDF and the charts are drawn by the window."""
