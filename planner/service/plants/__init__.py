"""Plants: reading sources, importing them, and looking at revisions."""
