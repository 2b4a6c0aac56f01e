SELECT p.name AS plant, f.facility, f.group_name, f.calendar, f.buffer, f.out_buffer, f.attended,
       f.x, f.y, f.width, f.depth, f.position, f.location, f.cell, f.shape, f.turns, f.region,
       f.place_cost, f.move_cost
FROM facilities f
JOIN plants p ON p.id = f.plant_id
WHERE f.removed_in IS NULL
