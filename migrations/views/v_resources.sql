SELECT run_id, resource, kind, open_time, busy_time, setup_time, blocked_time, utilisation
FROM resource_loads
