"""The dossier of the user's work, and all that is worked out from a plan: its summary, comparisons and studies."""
