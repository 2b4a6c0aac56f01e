"""The methods that plan a shop."""
