"""The command line. Each command has a module, and `main.py` lists them."""
