"""The limits on the size of a case and its file."""

MOST_COMPONENTS = 100_000
MOST_INDENTURES = 20
MOST_ECHELONS = 10
MOST_LOCATION_ROWS = 2_000
MOST_TESTERS = 1_000_000  # Units of one resource at one location. Erlang's recursion takes a step for each.
MOST_UNPACKED_BYTES = 200 * 1024 * 1024

# Every calculation keeps some 300 bytes for each component at each location row.
MOST_COMPONENT_LOCATIONS = 5_000_000
# A pair of rows from two tables takes up to 30 bytes, so more pairs need more memory than a desktop has to spare.
MOST_PAIRS = 200_000_000
# Stock is searched spare by spare, which is hopeless beyond this many units in resupply.
LARGEST_PIPELINE = 1_000_000
# The user's own keys in a file may nest brackets so deep. Copying and pickling them fails at a few hundred.
DEEPEST_NESTING = 100
