"""The indenture tree that the rows describe, in each of the forms that people write it."""
