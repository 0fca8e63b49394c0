"""The pages on which a case is built and edited, and the editors that they are made of."""
