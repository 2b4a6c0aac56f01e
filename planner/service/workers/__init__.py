"""The processes that work in the background, and what they share."""
