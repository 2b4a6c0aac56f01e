"""Runs: from a request, through the queue and the solver, to a stored plan."""
