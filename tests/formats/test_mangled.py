"""Whatever is read gives a whole valid plant or an InputError, and nothing else."""

import io
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.examples import example
from planner.formats import FORMATS, Upload, cell_text, plant_tables, read_cell, read_plant
from planner.model.columns import Column, Holds
from planner.model.errors import InputError
from planner.model.validate import validated
from tests.formats.shop import CLEAN, SHOP, xlsx, zipped

PIECES = [
    *'0123456789,;.:/-+ "\n\r\t=#\0',
    "e999",
    "h",
    "pm",
    "Mon",
    "Jan",
    "A1",
    "X",
    "2027-",
    "9999",
    "Total",
    "é",
    "²",
    "from",
    "to",
]
FOLDERS = [
    {f"{name}.csv": text.encode() for name, text in SHOP.items()},
    *({f.name: f.read_bytes() for f in example(n).iterdir()} for n in ("floor", "job-shop")),
    {
        "flows.csv": b",A,B\nA,,1\nB,2,\n",
        "floor.csv": b".,.\nA,#\n",
        "plant.csv": b"start,2027-01-04",
    },
]
texts = st.lists(st.sampled_from(PIECES), max_size=12).map("".join)


@st.composite
def mangled(draw, data):
    for _ in range(draw(st.integers(1, 3))):
        at, length = draw(st.integers(0, len(data))), draw(st.sampled_from([0, 1, 5, 40, 10**6]))
        data = data[:at] + draw(texts.map(str.encode) | st.binary(max_size=3)) + data[at + length :]
    return data


@st.composite
def one_mangled(draw, files):
    name = draw(st.sampled_from(sorted(files)))
    return files | {name: draw(mangled(files[name]))}


def members(upload):
    with zipfile.ZipFile(io.BytesIO(upload.data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def check(source, format=None):
    try:
        plant = read_plant(source, format=format).plant
    except InputError as error:
        assert error.faults
        assert str(error).encode()
    else:
        assert validated(plant) == plant == read_plant(plant_tables(plant)).plant


@settings(max_examples=200)
@given(st.sampled_from(FOLDERS).flatmap(one_mangled))
def test_mangled_text_files(files):
    check([Upload(name, data) for name, data in files.items()])


@given(
    one_mangled(members(xlsx())).map(zipped) | mangled(xlsx().data) | mangled(zipped(FOLDERS[0]))
)
def test_mangled_containers(data):
    check(Upload("shop.xlsx", data))


@given(
    st.sampled_from(list(FORMATS)),
    mangled(b"2 2\n0 3 1 2\n1 4 0 5\n") | mangled(b"2\n1 1\n0 1 1 0"),
)
def test_mangled_benchmark_files(format, data):
    check(Upload("case.txt", data), format)


@pytest.mark.parametrize("holds", Holds)
@given(
    cell=texts | st.text(max_size=5) | st.floats() | st.datetimes() | st.timedeltas() | st.times()
)
def test_a_cell_that_is_read_can_be_written_and_read_again(holds, cell):
    column, value = Column(holds, "", choices=("a",)), None
    with suppress(InputError):
        value = read_cell(column, cell, CLEAN.settings)
    assert read_cell(column, cell_text(column, value), CLEAN.settings) == value
