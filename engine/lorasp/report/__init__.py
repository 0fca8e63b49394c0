"""What the report says, as plain blocks, and its Word file. `lorasp_gui.report` draws the PDF and the charts."""
