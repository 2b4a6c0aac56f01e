SELECT run_id, order_name, part, quantity, weight,
       release_time, due_time, start_time, end_time, release_at, due_at, start_at, end_at,
       end_time - release_time AS flow_time, tardiness, tardiness > 0 AS late
FROM completions
