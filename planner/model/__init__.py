"""The plant, its tables and the plans made for it. Nothing here does I/O."""
