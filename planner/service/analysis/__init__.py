"""Questions about stored runs: comparisons, explanations and history."""
