SELECT run_id, facility, position, location, cell, x, y, turn, blocks, moved
FROM placements
WHERE alternative = 0
