"""The largest inputs we take on."""

MOST_COMPONENTS = 100_000
MOST_INDENTURES = 20
MOST_ECHELONS = 10
MOST_LOCATION_ROWS = 2_000
MOST_TESTERS = 1_000_000  # Of one resource at one location; Erlang's recursion takes a step for each.
MOST_UNPACKED_BYTES = 200 * 1024 * 1024

# Every calculation keeps some 300 bytes for each component at each location row.
MOST_COMPONENT_LOCATIONS = 5_000_000
# Of rows of two tables, where a pair takes up to 30 bytes. Beyond this is more memory than a desktop has to spare.
MOST_PAIRS = 200_000_000
# Stock is searched spare by spare, which is hopeless beyond this many units in resupply.
LARGEST_PIPELINE = 1_000_000
# Of the brackets in a user's own keys. Copying and pickling them fails at a few hundred.
DEEPEST_NESTING = 100
