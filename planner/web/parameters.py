"""What pages and API routes alike take from a request."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from typing import Annotated, Generic, TypeVar
from urllib.parse import unquote

from fastapi import Depends, Path, Query, Request
from pydantic import AfterValidator

from planner.model import limits
from planner.service.workspace import Workspace
from planner.web.access import Access

T = TypeVar("T")


async def _workspace(request: Request) -> Workspace:
    workspace: Workspace = request.app.state.workspace
    return workspace


async def _access(request: Request) -> Access:
    access: Access = request.app.state.access
    return access


Work = Annotated[Workspace, Depends(_workspace)]
Rights = Annotated[Access, Depends(_access)]
#: The guard leaves `/` and `%` encoded.
Name = Annotated[str, Path(description="Percent-encoded, `/` included."), AfterValidator(unquote)]
Offset = Annotated[int, Query(ge=0, le=limits.WHOLE_NUMBER, description="Items to skip.")]
Compared = Annotated[list[int], Query(alias="run", description="The first is the baseline.")]


@dataclass(frozen=True)
class Page(Generic[T]):
    """Part of a list. `next_offset` is null on the last page."""

    items: list[T]
    next_offset: int | None


@dataclass(frozen=True)
class Window:
    limit: Annotated[int, Query(ge=1, le=1000, description="Items on a page.")] = 50
    offset: Offset = 0

    @property
    def reach(self) -> int:
        """One item more than a page shows whether another follows."""
        return self.limit + 1

    def cut(self, everything: Iterable[T]) -> Page[T]:
        return self.page(list(islice(everything, self.offset, self.offset + self.reach)))

    def page(self, reached: list[T]) -> Page[T]:
        """The page of items that were fetched from `offset`, up to `reach` of them."""
        more = len(reached) > self.limit
        return Page(reached[: self.limit], self.offset + self.limit if more else None)


Paging = Annotated[Window, Depends()]
