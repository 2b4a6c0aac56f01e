"""The command line. Commands import the service when they run, so that help comes at once."""

import gc
import io
import sys
import time


def main() -> int:
    began = time.monotonic()
    # A command makes many objects and few cycles, and its start and exit count as solving time.
    gc.set_threshold(100_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")

    try:
        from planner.cli.app import run

        status = run(sys.argv[1:], began)
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        status = 1
    gc.freeze()
    return status
