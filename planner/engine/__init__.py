"""What all solvers share: the stop rule, the best plan so far, threads and compiling."""
