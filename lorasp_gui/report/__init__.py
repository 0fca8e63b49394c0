"""Drawing the report: the PDF, the charts for the Word file, and the dialog. Its content is in `lorasp.report`."""
