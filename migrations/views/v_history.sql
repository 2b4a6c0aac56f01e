SELECT r.id AS run_id, p.name AS plant, s.name AS scenario, r.revision, r.problem,
       r.objective_name, r.objective, m.metric, m.value, r.finished_at,
       (SELECT max(b.published_at) FROM publications b WHERE b.run_id = r.id) AS published_at
FROM runs r
JOIN metrics m ON m.run_id = r.id
JOIN scenarios s ON s.id = r.scenario_id
JOIN plants p ON p.id = r.plant_id
WHERE r.state IN ('done', 'cancelled') AND r.objective IS NOT NULL
  AND (r.sweep_values IS NULL OR EXISTS (SELECT 1 FROM publications b WHERE b.run_id = r.id))
