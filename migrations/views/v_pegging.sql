SELECT run_id, order_name, step, component, quantity, supply, ready_time, ready_at
FROM pegs
