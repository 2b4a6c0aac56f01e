SELECT run_id, order_name, component, quantity
FROM shortages
