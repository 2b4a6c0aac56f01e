"""Says where a schedule's time goes. It reads a finished plan, and solves nothing."""

from planner.schedule.explain.causes import Cause, Explanation, Share, Stretch
from planner.schedule.explain.orders import Explainer
from planner.schedule.explain.run import Bottleneck, bottlenecks, critical_path

__all__ = [
    "Bottleneck",
    "Cause",
    "Explainer",
    "Explanation",
    "Share",
    "Stretch",
    "bottlenecks",
    "critical_path",
]
