"""The pages of a pooling study."""
