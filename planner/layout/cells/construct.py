"""First layouts for the search: as much of a given one as modules allow, and the rest nearby."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import count, islice, product

import numpy as np

from planner.engine.jit import Ints
from planner.layout.cells.problem import Grouping
from planner.model.blocks import Block


def first_layouts(grouping: Grouping) -> list[Ints]:
    problem = grouping.problem
    wishes = [wanted for wanted in (problem.today, problem.start) if wanted]
    return [completed(grouping, wanted) for wanted in wishes or [{}]]


def completed(grouping: Grouping, wanted: Mapping[str, Block]) -> Ints:
    """Each cell takes the module that most of its machines want, and they their blocks in it."""
    side = grouping.side
    layout = np.zeros((len(grouping.names), 2), np.int64)
    wishes = {m: wanted[name] for m, name in enumerate(grouping.names) if name in wanted}
    for cell, (across, down) in _modules(grouping, wishes).items():
        middle = across * side + side // 2, down * side + side // 2
        free = dict.fromkeys(islice(_around(middle), side**2))
        for machine in sorted(
            grouping.members[cell].tolist(), key=lambda m: wishes.get(m) not in free
        ):
            block = wishes[machine] if wishes.get(machine) in free else next(iter(free))
            layout[machine] = block
            del free[block]
    return layout


def _modules(grouping: Grouping, wishes: Mapping[int, Block]) -> dict[int, Block]:
    side = grouping.side
    votes = Counter((int(grouping.cell[m]), (x // side, y // side)) for m, (x, y) in wishes.items())
    modules: dict[int, Block] = {}
    taken: set[Block] = set()
    for (cell, module), _ in votes.most_common():
        if cell not in modules and module not in taken:
            modules[cell] = module
            taken.add(module)
    free = (
        module for module in _around(next(iter(modules.values()), (0, 0))) if module not in taken
    )
    return {cell: modules.get(cell) or next(free) for cell in range(len(grouping.members))}


def _around(middle: Block) -> Iterator[Block]:
    """Every block, in square rings from the middle outwards."""
    for reach in count():
        steps = sorted(product(range(-reach, reach + 1), repeat=2), key=lambda s: abs(s[0] * s[1]))
        yield from ((middle[0] + x, middle[1] + y) for x, y in steps if reach in (abs(x), abs(y)))
