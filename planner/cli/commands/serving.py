"""The command that serves the web app."""

from typing import Annotated

import typer
from typer import Option

commands = typer.Typer()


@commands.command()
def serve(
    host: Annotated[
        str, Option(metavar="H", help="The address. Any but loopback needs PLANNER_TOKEN.")
    ] = "127.0.0.1",
    port: Annotated[
        int, Option(metavar="N", min=0, max=65_535, help="The port. 0 takes a free one.")
    ] = 8000,
) -> None:
    """Serve the web app and the REST API until stopped.

    With no PLANNER_BROKER_URL it also executes queued runs, and fires due jobs.
    """
    from planner.web.server import serve

    serve(host, port)
