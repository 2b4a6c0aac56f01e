SELECT p.name AS plant, r.part, r.route, r.step, r.facility,
       r.setup_time, r.load_time, r.run_time, r.unload_time, r.wait_time
FROM routings r
JOIN plants p ON p.id = r.plant_id
WHERE r.removed_in IS NULL
