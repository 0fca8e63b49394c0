"""General tools that know nothing of spares: HiGHS, a knapsack, and sorting inside kernels."""
