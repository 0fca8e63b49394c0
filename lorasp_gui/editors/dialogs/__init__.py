"""The dialogs that the pages open to make one edit from a few entries."""
