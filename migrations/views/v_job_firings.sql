SELECT j.name AS job, p.name AS plant, s.name AS scenario, f.due_at, f.state, f.cause,
       r.id AS run_id, r.revision, r.objective, f.started_at, f.finished_at
FROM firings f
JOIN jobs j ON j.id = f.job_id
JOIN plants p ON p.id = j.plant_id
LEFT JOIN firing_runs made ON made.firing_id = f.id
LEFT JOIN runs r ON r.id = made.run_id
LEFT JOIN scenarios s ON s.id = r.scenario_id
