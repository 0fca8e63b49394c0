"""Our own workbooks: that of a case or a pooling study, and those of results."""
