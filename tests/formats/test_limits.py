"""Each limit's refusal, in a process that may use 1 GB of memory and 10 s of processor time."""

import struct
import subprocess
import sys
import zlib

import pytest

from planner.formats import Upload, read_plant
from planner.model import limits
from tests.formats.shop import SHOP, mentions, refusal, zipped

CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
resource.setrlimit(resource.RLIMIT_CPU, (10, 10))
from planner.formats import read_plant
from planner.model.errors import InputError
try:
    read_plant(sys.argv[1])
except InputError as error:
    print(error)
"""


def capped(path):
    return subprocess.check_output([sys.executable, "-c", CAPPED, path], text=True)


@pytest.mark.parametrize(
    ("table", "text", "words"),
    [
        (
            "orders",
            "order,part,quantity,transfer_batch\nA,Shaft,1000000000,1",
            "2,000,000,000 operations",
        ),
        ("orders", "order,part,quantity\nA,Shaft,1000000000", "30 years of work"),
        ("floor", "blocks,use\nA1:ZZZ999999,floor", "floor blocks are more than the limit"),
        ("sites", "facility,blocks\nSaw," + "A1:Z9000 " * 100, "blocks in all ranges"),
        ("orders", "order,part\n" + "A,B\n" * limits.ROWS, "rows are more than the limit"),
        ("orders", "order,part\n" + "," * limits.CELLS, "cells are more than the limit"),
        ("orders", "order,part" + ",x" * 20_000 + "\nA" * 20_000, "cells are more than the limit"),
        ("flows", ",A" * 1500 + ("\nA" + ",1" * 1500) * 1500, "rows are more than the limit"),
    ],
    ids=range(8),
)
def test_a_table_past_a_limit(tmp_path, table, text, words):
    for name, content in (SHOP | {table: text}).items():
        (tmp_path / f"{name}.csv").write_text(content)
    assert words in capped(tmp_path)


def test_a_file_past_the_limit_is_not_opened(tmp_path):
    with (tmp_path / "orders.csv").open("wb") as file:
        file.truncate(5 * 10**9)
    assert "5,000,000,000 bytes are more than the limit" in capped(tmp_path)


def zip_of_zeros(megabytes, declared):
    """A zip with one file, made without packing that much."""
    packer = zlib.compressobj(wbits=-15)
    megabyte = packer.compress(bytes(10**6)) + packer.flush(zlib.Z_FULL_FLUSH)
    packed, name = megabyte * megabytes + packer.flush(), b"orders.csv"
    facts = struct.pack("<5H3I2H", 20, 0, 8, 0, 0, 0, len(packed), declared, len(name), 0)
    local = b"PK\3\4" + facts + name + packed
    central = b"PK\1\2\x14\0" + facts + bytes(14) + name
    return (
        local + central + b"PK\5\6" + struct.pack("<4H2IH", 0, 0, 1, 1, len(central), len(local), 0)
    )


@pytest.mark.parametrize(("declared", "words"), [(4 * 10**9, "unpacked bytes"), (100, "damaged")])
def test_a_small_zip_that_unpacks_to_gigabytes(tmp_path, declared, words):
    (tmp_path / "plant.zip").write_bytes(zip_of_zeros(4000, declared))
    assert words in capped(tmp_path / "plant.zip")


def test_too_many_files():
    files = {f"{number}.csv": "" for number in range(limits.FILES + 1)}
    assert mentions(refusal(read_plant, Upload("plant.zip", zipped(files))), "1,001 files")
