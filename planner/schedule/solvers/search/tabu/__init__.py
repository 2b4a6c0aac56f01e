"""Tabu search on the network, for the worst overrun of any order, such as the makespan."""
