SELECT run_id, order_name, part, step, batch, quantity, facility,
       arrive_time, start_time, end_time, leave_time, arrive_at, start_at, end_at, leave_at
FROM operations
