SELECT r.id AS run_id, p.name AS plant, s.name AS scenario, r.revision, r.problem, r.method,
       r.state, r.status, r.objective_name, r.objective, r.bound, r.seconds,
       r.options, r.time_limit, r.iterations, r.threads, r.seed, r.version,
       r.time_unit, r.timezone, r.now_time, r.sweep_id, r.attempts, r.cause,
       r.created_at, r.started_at, r.finished_at
FROM runs r
JOIN scenarios s ON s.id = r.scenario_id
JOIN plants p ON p.id = r.plant_id
