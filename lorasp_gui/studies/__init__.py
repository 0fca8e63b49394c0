"""The Studies page: sensitivity, simulation, confidence and the back-test."""
