"""Why a plan decides as it does: the alternatives to each decision, and what they would cost."""
