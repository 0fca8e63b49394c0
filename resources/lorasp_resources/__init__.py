"""Icons and examples, read through importlib.resources."""
