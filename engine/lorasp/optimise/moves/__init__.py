"""The compiled moves of the local search, and the prices of loss that guide them. Nothing here knows of a `Run`."""
