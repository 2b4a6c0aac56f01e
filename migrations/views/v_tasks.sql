SELECT run_id, order_name, step, batch, activity, from_name AS from_facility, facility,
       vehicle, operator, start_time, end_time, start_at, end_at
FROM tasks
