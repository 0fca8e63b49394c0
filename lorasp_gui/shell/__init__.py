"""The parts of the main window round the pages."""
