"""The code that writes the example cases: `python -m example_sources`. It is not installed with the product."""
