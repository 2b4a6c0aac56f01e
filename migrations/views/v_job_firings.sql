SELECT j.name AS job, p.name AS plant, s.name AS scenario, f.due_at, f.state, f.cause,
       r.id AS run_id, r.revision, r.objective, made.report IS NOT NULL AS published,
       made.new_orders, made.finished_orders, made.newly_late_orders, made.moves,
       f.started_at, f.finished_at
FROM firings f
JOIN jobs j ON j.id = f.job_id
JOIN plants p ON p.id = j.plant_id
LEFT JOIN firing_runs made ON made.firing_id = f.id
LEFT JOIN runs r ON r.id = made.run_id
LEFT JOIN scenarios s ON s.id = r.scenario_id
