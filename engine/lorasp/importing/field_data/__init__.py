"""Field data: a list of parts with their failures and running time, and what it does to the MTBFs of a case."""
