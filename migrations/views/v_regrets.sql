SELECT run_id, best_for, facilities, forecast, cost, regret, exact
FROM regrets
