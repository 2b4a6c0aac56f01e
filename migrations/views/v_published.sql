SELECT r.id AS run_id, p.name AS plant, s.name AS scenario, r.revision, r.problem,
       r.status, r.objective_name, r.objective, r.bound, b.published_at
FROM publications b
JOIN runs r ON r.id = b.run_id
JOIN scenarios s ON s.id = r.scenario_id
JOIN plants p ON p.id = r.plant_id
WHERE b.id IN (SELECT max(id) FROM publications GROUP BY scenario_id, problem)
