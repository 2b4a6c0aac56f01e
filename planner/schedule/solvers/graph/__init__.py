"""The shortest makespan where the shop is a disjunctive graph."""
