"""From files and objects in memory to sheets of cells."""
