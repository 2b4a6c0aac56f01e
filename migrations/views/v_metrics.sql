SELECT run_id, metric, value
FROM metrics
