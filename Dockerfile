FROM python:3.11-slim

ENV PYTHONUNBUFFERED=1 \
    PIP_NO_CACHE_DIR=1 \
    PLANNER_CACHE_DIR=/var/cache/planner

COPY pyproject.toml requirements.lock README.md LICENSE /src/
COPY planner /src/planner
COPY workers /src/workers
COPY migrations /src/migrations
RUN pip install --constraint /src/requirements.lock /src \
    && rm -r /src \
    && useradd --create-home --uid 10001 planner \
    && install -d -o planner /var/cache/planner

USER planner
WORKDIR /home/planner

# The kernels are for the processor that builds the image. On another, they compile at first use.
RUN planner compile

CMD ["planner", "--help"]
