"""What can be asked beyond the cheapest plan for a target: budgets, the frontier, an exact plan, a confidence."""
