"""Charts, pictures and documents."""
