"""Simulated annealing on the network, for any objective."""
