import pytest

from planner import InputError
from planner.service.scenarios.changes import change_text, read_change, read_changes
from planner.store.scenarios import Change


@pytest.mark.parametrize(
    ("line", "change"),
    [
        ("set plant.distance=aisle", Change("set", "plant", (), {"distance": "aisle"})),
        ("set orders.A.1 b.due=1.5 h", Change("set", "orders", ("A.1 b",), {"due": "1.5 h"})),
        ("set orders.a=b.due=", Change("set", "orders", ("a=b",), {"due": ""})),
        ("set orders.x.due.due=3", Change("set", "orders", ("x.due",), {"due": "3"})),
        ("set demand.P/.quantity=+5%", Change("set", "demand", ("P", ""), {"quantity": "+5%"})),
        ("add shifts.*/Sat/06:00/14:00", Change("add", "shifts", ("*", "Sat", "06:00", "14:00"))),
        (
            "add orders.R.1, part=Bolt, M8, quantity=5",
            Change("add", "orders", ("R.1",), {"part": "Bolt, M8", "quantity": "5"}),
        ),
        ("add downtime, start=1, end=2", Change("add", "downtime", (), {"start": "1", "end": "2"})),
        ("remove orders.A.1", Change("remove", "orders", ("A.1",))),
        ("layout 12", Change("layout", layout_run=12)),
    ],
)
def test_a_change_reads_and_is_written_back(line, change):
    assert read_change(line) == change
    assert change_text(change) == line


@pytest.mark.parametrize(
    "line", ["vehicles.count=3", "--set Vehicles.*.Count = 3", "  SET\tvehicles.*.count=3 "]
)
def test_other_spellings(line):
    assert change_text(read_change(line)) == "set vehicles.*.count=3"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("set order.A.due=1", 'Did you mean "orders"'),
        ("set orders.A.quantty=1", 'Did you mean "quantity"'),
        ("set orders.A.count=2", "not a column of orders"),
        ("set orders.due=1", "TABLE.KEY.COLUMN=VALUE"),
        ("set plant.A.distance=aisle", "TABLE.KEY.COLUMN=VALUE"),
        ("set orders.A.due", "TABLE.KEY.COLUMN=VALUE"),
        ("add orders.A, prt=B", 'Did you mean "part"'),
        ("add orders.A, part=B, part=C", "given twice"),
        ("remove orders", "TABLE.KEY"),
        ("remove plant.start", "not a table"),
        ("layout last", "number of a layout run"),
        ("delete orders.A", "not a kind of change"),
        ("", "not a kind of change"),
        ("remove orders.A\0", "control characters"),
    ],
)
def test_a_misspelt_change_says_how_to_write_it(line, message):
    with pytest.raises(InputError, match=message):
        read_change(line)


def test_a_file_skips_comments_and_names_each_bad_line():
    assert len(read_changes("# Why\n\nremove orders.A\r\nlayout 1\n")) == 2
    with pytest.raises(InputError) as caught:
        read_changes("remove orders\n\nlayout 1\nlayout x", "what.txt")
    assert [(f.file, f.row) for f in caught.value.faults] == [("what.txt", 1), ("what.txt", 4)]
