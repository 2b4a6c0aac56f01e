SELECT p.run_id, p.alternative, a.objective,
       p.facility, p.position, p.location, p.cell, p.x, p.y, p.turn, p.blocks, p.moved
FROM placements p
JOIN alternatives a ON a.run_id = p.run_id AND a.number = p.alternative
