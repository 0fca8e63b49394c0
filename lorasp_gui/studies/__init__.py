"""The Studies page: sensitivity and simulation."""
