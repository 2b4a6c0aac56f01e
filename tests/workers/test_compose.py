"""Starts what docker-compose.yml describes as plain processes, with no Docker engine."""

import re
from contextlib import closing
from pathlib import Path

import psycopg
import pytest
import sqlalchemy as sa
import yaml

from planner import Workspace
from planner.examples import example
from tests.servers import redis_program
from tests.workers.fleet import REDIS, Fleet, free_port, until

ROOT = Path(__file__).parents[2]
COMPOSE = (ROOT / "docker-compose.yml").read_text()
SERVICES = yaml.safe_load(COMPOSE)["services"]
SECRETS = {"POSTGRES_PASSWORD": "p@ss/word", "PLANNER_TOKEN": "a-token-for-this-test-alone"}


def test_only_the_web_app_has_a_port_and_only_on_loopback():
    ports = {name: service["ports"] for name, service in SERVICES.items() if "ports" in service}
    assert ports == {"web": ["127.0.0.1:8000:8000"]}


def test_no_secret_has_a_default():
    assert set(re.findall(r"\$\{(\w+):\?", COMPOSE)) == set(SECRETS)
    assert not re.search(r"\$\{\w+:?-[^}]", COMPOSE)


def test_the_image_has_its_files_and_compiles_as_its_own_user():
    lines = (ROOT / "Dockerfile").read_text().splitlines()
    copied = {name for line in lines if line.startswith("COPY") for name in line.split()[1:-1]}
    allowed = re.findall(r"^!(.+)", (ROOT / ".dockerignore").read_text(), re.MULTILINE)
    assert copied == set(allowed)
    assert [name for name in copied if not (ROOT / name).exists()] == []
    assert lines.index("USER planner") < lines.index("RUN planner compile")


@pytest.fixture
def stack(postgresql, compiled, tmp_path):
    """The services with their secrets filled in, and each address turned into one of the test's."""
    settings = SERVICES["postgres"]["environment"]
    user, name = settings["POSTGRES_USER"], settings["POSTGRES_DB"]
    with psycopg.connect(postgresql.get_uri(), autocommit=True) as server:
        server.execute(f"CREATE ROLE {user} LOGIN")
        server.execute(f"CREATE DATABASE {name} OWNER {user}")
    url = sa.make_url(postgresql.get_uri(name)).set(username=user).render_as_string(False)
    with closing(Fleet(tmp_path)) as fleet:
        text = re.sub(r"\$\{(\w+)[^}]*\}", lambda found: SECRETS.get(found[1], '""'), COMPOSE)
        places = {
            f"postgresql://{user}@postgres:5432/{name}": url,
            "//redis:": "//127.0.0.1:",
            "[redis-server,": f"[{REDIS}, --bind, 127.0.0.1,",
            "redis-cli": str(redis_program("redis-cli")),
            "0.0.0.0": "127.0.0.1",
            "6379": str(fleet.port),
            "8000": str(free_port()),
            "/sources": str(example("line").parent),
        }
        text = re.sub("|".join(map(re.escape, places)), lambda found: places[found[0]], text)
        yield fleet, yaml.safe_load(text)["services"], url


def test_the_services_start_turn_healthy_and_fire_a_job(stack):
    fleet, services, url = stack

    def start(name, command=None):
        service = services[name]
        return fleet.start(*(command or service["command"]), **service.get("environment", {}))

    def is_healthy(name):
        return start(name, services[name]["healthcheck"]["test"][1:]).wait(120) == 0

    assert start("migrate").wait(120) == 0
    assert not is_healthy("worker")
    lasting = {name: start(name) for name in ("redis", "worker", "scheduler", "web")}
    for name, process in lasting.items():
        until(lambda name=name, process=process: process.poll() is not None or is_healthy(name))
        assert process.poll() is None, process.log
    with Workspace(url) as workspace:
        job = {"plant": "line", "cron": "0 6 * * *", "problem": "line", "method": "search"}
        workspace.add_job("nightly", source=example("line"), iterations=100, **job)
        with workspace.database.writing() as connection:
            connection.exec_driver_sql("UPDATE jobs SET next_due_at = next_due_at - '1d'::interval")
        until(lambda: workspace.sql("SELECT * FROM v_job_firings WHERE published"))
    for name in ("worker", "scheduler"):
        lasting[name].terminate()
        assert lasting[name].wait(60) == 0
    assert not any(secret in each.log for each in fleet.processes for secret in SECRETS.values())
