"""Real workers, schedulers and a private Redis, as processes that a test may pause and kill."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

from tests.servers import redis_program

QUICK = {"PLANNER_LEASE_SECONDS": "3", "PLANNER_SWEEP_SECONDS": "0.3", "PLANNER_CORES": "2"}
REDIS = redis_program("redis-server")


def until(condition, seconds=120):
    """The condition's first true value. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.05)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def listens(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


def script(name):
    return shutil.which(name, path=Path(sys.executable).parent)


class Process(subprocess.Popen):
    """A process with its children, and what they have written."""

    def __init__(self, arguments, log, **options):
        self._log = log
        with log.open("w") as file:
            super().__init__(arguments, stdout=file, stderr=file, start_new_session=True, **options)

    @property
    def log(self):
        return self._log.read_text()

    def signal_all(self, number):
        with suppress(ProcessLookupError):
            os.killpg(self.pid, number)

    def kill_all(self):
        self.signal_all(signal.SIGKILL)
        self.wait()


class Fleet:
    """Whatever it starts has this process's environment, and is killed by `close`."""

    def __init__(self, folder):
        self.folder = folder
        self.port = free_port()
        self.broker_url = f"redis://127.0.0.1:{self.port}/0"
        self.processes = []

    def start(self, program, *arguments, **environment):
        command = [script(program) or program, *map(str, arguments)]
        log = self.folder / f"{len(self.processes)}-{Path(program).name}.log"
        self.processes.append(Process(command, log, cwd=self.folder, env=os.environ | environment))
        return self.processes[-1]

    def start_redis(self):
        server = self.start(str(REDIS), "--bind", "127.0.0.1", "--port", self.port, "--save", "")
        until(lambda: listens(self.port))
        return server

    def start_ready(self, program, *arguments, **environment):
        process = self.start(program, *arguments, **environment)
        until(lambda: process.poll() is not None or " is ready on " in process.log)
        assert process.poll() is None, process.log
        return process

    def close(self):
        for process in self.processes:
            process.kill_all()
