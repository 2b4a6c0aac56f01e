"""Answers about stored runs. Each is data, and has a `digest` for a terminal or a page."""
