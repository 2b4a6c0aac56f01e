# Needs POSTGRES_PASSWORD and PLANNER_TOKEN, from the environment or from a .env file.
# More workers: docker compose up --detach --scale worker=4

name: planner

x-environment: &environment
  PLANNER_DATABASE_URL: postgresql://planner@postgres:5432/planner
  # Beside the URL, a password may hold any character.
  PGPASSWORD: ${POSTGRES_PASSWORD:?Choose a password for the database}
  PLANNER_BROKER_URL: redis://redis:6379/0

x-planner: &planner
  build: .
  init: true
  environment: *environment

x-service: &service
  <<: *planner
  restart: unless-stopped
  stop_grace_period: 20s
  volumes:
    - ./sources:/sources:ro
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_healthy
  healthcheck:
    test: [CMD, planner, status, --alive]
    interval: 30s
    timeout: 20s
    start_period: 30s

services:
  postgres:
    image: postgres:16
    restart: unless-stopped
    environment:
      POSTGRES_USER: planner
      POSTGRES_DB: planner
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Choose a password for the database}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, as the server that sets a new volume up listens on its socket alone.
      test: [CMD, pg_isready, --host, 127.0.0.1, --port, "5432", --username, planner]
      interval: 5s
      retries: 12

  redis:
    image: redis:7
    restart: unless-stopped
    # It holds nothing that the database does not.
    command: [redis-server, --port, "6379", --save, ""]
    healthcheck:
      test: [CMD, redis-cli, -p, "6379", ping]
      interval: 5s
      retries: 12

  migrate:
    <<: *planner
    command: [planner, db, upgrade]
    depends_on:
      postgres:
        condition: service_healthy

  worker:
    <<: *service
    command: [planner, worker]

  scheduler:
    <<: *service
    command: [planner, scheduler]

  web:
    <<: *service
    command: [planner, serve, --host, 0.0.0.0, --port, "8000"]
    environment:
      <<: *environment
      PLANNER_TOKEN: ${PLANNER_TOKEN:?Choose a token for the web app}
      PLANNER_READ_TOKEN: ${PLANNER_READ_TOKEN:-}
      PLANNER_SOURCES: /sources
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - from http.client import HTTPConnection as C; c = C("127.0.0.1", 8000); c.request("GET", "/healthz"); assert c.getresponse().status == 200
      interval: 15s
      timeout: 10s
      start_period: 30s

volumes:
  database:
