"""The log of a process that works in the background."""

import logging

LOG_FORMAT = "%(asctime)s %(levelname)s [%(process)d] %(message)s"


def log_to_stderr() -> None:
    logging.basicConfig(format=LOG_FORMAT)
    logging.getLogger("planner").setLevel(logging.INFO)
