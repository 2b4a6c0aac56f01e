SELECT run_id, part, route, facilities
FROM chosen_routes
WHERE alternative = 0
