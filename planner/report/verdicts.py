"""What a run's status and bound are worth to a planner."""


def outcome(state: str, status: str | None, on_time: bool, left_out: float | None) -> str:
    """A word or three for a list of runs."""
    if state != "done" or status is None:
        return state
    if left_out:
        return f"{left_out:,.0f} left out"
    return "all on time" if on_time else status


def all_on_time(objective_name: str, objective: float | None, late_orders: float | None) -> bool:
    """A tardiness of 0 is proved at once, but says nothing of how good the plan is otherwise.

    An order with no weight can be late and add nothing.
    """
    return objective_name == "tardiness" and objective == 0 and not late_orders


def telling(bound: float | None) -> float | None:
    """No objective is below 0, so such a bound says nothing, and there is no gap to show."""
    return bound if bound is not None and bound > 0 else None
