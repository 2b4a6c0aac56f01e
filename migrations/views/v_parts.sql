SELECT p.name AS plant, t.part, t.family, t.pickup_time, t.dropoff_time, t.lead_time
FROM parts t
JOIN plants p ON p.id = t.plant_id
WHERE t.removed_in IS NULL
