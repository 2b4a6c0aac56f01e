"""Where the facilities should stand."""
