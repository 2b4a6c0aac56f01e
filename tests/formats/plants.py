"""Draws valid plants with awkward values in every column that is declared."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

from hypothesis import strategies as st

from planner.formats import read_cell
from planner.model.clock import MILLISECONDS
from planner.model.columns import Holds
from planner.model.names import DEFINED_IN
from planner.model.plant import Plant
from planner.model.tables import SETTINGS, TABLES, Settings
from planner.model.validate import validated

AWKWARD_NAMES = [
    "007",
    "7",
    "1.250",
    "1,5",
    "=A1",
    "-x",
    "'a",
    'a"b',
    "a;b",
    "1e3",
    "_x0041_",
    "<r>a</r>",
    "TRUE",
    "2027-01-15",
    "Total",
    "part",
    "車",
    "nan",
]
#: The first two are the nights on which the clocks change in Berlin.
NIGHTS = [
    datetime(2027, 3, 28, tzinfo=UTC),
    datetime(2027, 10, 31, tzinfo=UTC),
    datetime(2027, 6, 1, 22, tzinfo=UTC),
]


def _values(column, settings):
    milliseconds = st.integers(0, 10**7).map(lambda ms: ms / MILLISECONDS[settings.time_unit])
    minutes = st.sampled_from([0, 30, 90, 90.5, 0.0125]).map(lambda m: timedelta(minutes=m))
    moments = st.builds(datetime.__add__, st.sampled_from(NIGHTS), minutes)
    moments = moments.map(lambda moment: read_cell(column, moment, settings))
    instants = moments | milliseconds | milliseconds.map(lambda time: -time)
    amounts = st.floats(0, 1e9) | st.sampled_from([1.125, 1000.0, 1e-7])
    choices = st.sampled_from(column.choices or [None])
    return {
        Holds.NAME: st.sampled_from(AWKWARD_NAMES),
        Holds.CHOICE: choices,
        Holds.CHOICES: st.sets(choices).map(lambda s: tuple(c for c in column.choices if c in s)),
        Holds.WHOLE: st.integers(0, 10**9),
        Holds.COUNT: st.integers(1, 50),
        Holds.NUMBER: st.floats(-1e9, 1e9),
        Holds.AMOUNT: amounts,
        Holds.POSITIVE: amounts.filter(bool),
        Holds.DURATION: milliseconds,
        Holds.INSTANT: instants,
        Holds.DEADLINE: instants,
        Holds.DATE_TIME: moments,
        Holds.TIME_OF_DAY: st.integers(0, 86_400) | st.sampled_from([0, 3600, 86_400]),
        Holds.DAYS: st.sets(st.integers(0, 6), min_size=1).map(sorted).map(tuple),
        Holds.TIMEZONE: st.sampled_from(["Europe/Berlin", "UTC", "Asia/Kathmandu"]),
        Holds.RANK: st.sampled_from([-1, 1, 12]),
        Holds.BLOCK: st.sampled_from(["A1", "AB12"]),
        Holds.BLOCKS: st.sampled_from(["A1", "C3:A1 E5"]),
        Holds.SHAPE: st.sampled_from(["X", "XX./.OX"]),
        Holds.TURNS: st.permutations([0, 90, 270]).map(tuple) | st.just((0,)),
    }[column.holds]


@st.composite
def plants(draw):
    settings = Settings()
    for name in dict.fromkeys(["timezone", "time_unit", *SETTINGS]):
        if not SETTINGS[name].refers:
            settings = replace(settings, **{name: draw(_values(SETTINGS[name], settings))})
    unused = list(draw(st.permutations(AWKWARD_NAMES)))
    names = {sort: [] for sort in DEFINED_IN}
    tables = {}
    for name in dict.fromkeys(["shifts", "locations", "forecasts", *TABLES]):
        table, rows = TABLES[name], {}
        defines = [sort for sort in DEFINED_IN if DEFINED_IN[sort] == name]
        for _ in range(1 if defines else draw(st.integers(0, 2))):
            cells = {}
            for column in table.columns.values():
                values = _values(column, settings)
                if column.name in defines:
                    names[column.name].append(unused.pop())
                    values = st.just(names[column.name][-1])
                elif column.refers:
                    values = st.sampled_from([n for sort in column.refers for n in names[sort]])
                if column.required or column.name in defines or draw(st.booleans()):
                    cells[column.attribute] = draw(values)
            row = table.row_type(**cells)
            rows[table.key_of(row)] = row
        tables[name] = tuple(rows.values())
    return _made_valid(Plant(settings=settings, **tables), draw(st.booleans()))


def _made_valid(plant, implied_parts):
    elapsed, routed = plant.clock.elapsed, bool(plant.routings)
    orders = {row.order for row in plant.orders}
    first_step = plant.routings[0].step if routed else 7
    plant = replace(
        plant,
        parts=() if implied_parts else plant.parts,
        forecasts=tuple(replace(row, probability=1.0) for row in plant.forecasts),
        orders=tuple(
            replace(row, route=None, for_order=None if row.for_order in orders else row.for_order)
            for row in plant.orders
            if routed
        ),
        components=tuple(
            replace(row, component="Bought", step=first_step if row.step else None)
            for row in plant.components
        ),
        demand=plant.demand if routed else (),
        downtime=tuple(row for row in plant.downtime if elapsed(row.start) < elapsed(row.end)),
    )
    return validated(plant)
