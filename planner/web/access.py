"""Who may do what, and which files a request may have the server read."""

import hmac
import os
import re
import time
from contextlib import suppress
from dataclasses import dataclass, field
from ipaddress import ip_address
from pathlib import Path
from typing import Literal, Self

from planner.model.errors import InputError

Role = Literal["writer", "reader"]

COOKIE = "planner-session"
#: Nobody stands by a shop-floor screen to sign it in again.
SESSION_SECONDS: dict[Role, int] = {"writer": 30 * 86_400, "reader": 365 * 86_400}
_TOKEN = re.compile(r"[!-~]{16,}")


@dataclass(frozen=True)
class Access:
    """With no tokens, whoever is at this machine may write."""

    tokens: dict[Role, str] = field(default_factory=dict, repr=False)
    sources: Path | None = None

    @classmethod
    def from_environment(cls, host: str) -> Self:
        tokens: dict[Role, str] = {}
        names: dict[Role, str] = {"writer": "PLANNER_TOKEN", "reader": "PLANNER_READ_TOKEN"}
        for role, name in names.items():
            if token := os.environ.get(name, "").strip():
                if not _TOKEN.fullmatch(token):
                    raise InputError(
                        f"{name} must be 16 or more ASCII characters, with no spaces. "
                        "`openssl rand -hex 24` makes a good one."
                    )
                tokens[role] = token
        if "writer" not in tokens and (tokens or not is_loopback(host)):
            reason = names["reader"] if tokens else f"Serving on {host or 'every address'}"
            raise InputError(f"{reason} needs PLANNER_TOKEN, or anybody could change the plans.")
        if len(set(tokens.values())) < len(tokens):
            raise InputError("PLANNER_READ_TOKEN must differ from PLANNER_TOKEN.")
        folder = os.environ.get("PLANNER_SOURCES")
        if folder and not Path(folder).is_dir():
            raise InputError(f"PLANNER_SOURCES must name a folder, and {folder} is not one.")
        return cls(tokens, Path(folder).resolve() if folder else None)

    def role_of_token(self, given: str) -> Role | None:
        return next((role for role, token in self.tokens.items() if _same(given, token)), None)

    def session(self, role: Role, until: str | None = None) -> str:
        """A cookie's value. It does not give the token away, and a new token ends it."""
        until = until or str(int(time.time()) + SESSION_SECONDS[role])
        return (
            f"{until}.{hmac.new(self.tokens[role].encode(), until.encode(), 'sha256').hexdigest()}"
        )

    def role_of_session(self, cookie: str) -> Role | None:
        until = cookie.partition(".")[0]
        if not re.fullmatch("[0-9]{1,12}", until) or int(until) < time.time():
            return None
        return next(
            (role for role in self.tokens if _same(cookie, self.session(role, until))), None
        )

    def source(self, name: str) -> Path:
        """A path in the folder for sources. Neither it nor a file in it may lead out by a link."""
        if self.sources is None:
            raise InputError(
                "The server reads no source until PLANNER_SOURCES names the folder that holds them."
            )
        path = self.sources / name
        with suppress(OSError, RuntimeError):
            if path.resolve().is_relative_to(self.sources):
                files = path.iterdir() if path.is_dir() else ()
                if all(file.resolve().is_relative_to(self.sources) for file in files):
                    # Unresolved, a link that the ERP moves each night is followed anew.
                    return path.resolve() if ".." in path.parts else path
        raise InputError(f'The source "{name}" is not inside the folder PLANNER_SOURCES.')


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def _same(one: str, other: str) -> bool:
    return hmac.compare_digest(one.encode(errors="replace"), other.encode())
