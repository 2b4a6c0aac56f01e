import pytest

from planner.formats import Upload, read_plant
from tests.formats.shop import mentions, refusal


def parse(format, text):
    return read_plant(Upload("case.txt", text.encode()), format=format).plant


def steps(plant):
    return [(row.part, row.step, row.facility, row.run_time) for row in plant.routings]


def flows(plant):
    return [(row.from_, row.to, row.amount) for row in plant.flows]


def test_job_shop_with_comments_and_a_zero_time():
    plant = parse("jsp", "# two jobs\r\n2 2\r\n0 3 1 0\r\n1 4 0 5 # last\r\n")
    assert plant.name == "case"
    assert steps(plant) == [
        ("J1", 1, "M0", 3),
        ("J1", 2, "M1", 0),
        ("J2", 1, "M1", 4),
        ("J2", 2, "M0", 5),
    ]
    assert [(row.order, row.part) for row in plant.orders] == [("J1", "J1"), ("J2", "J2")]


@pytest.mark.parametrize("first_line", ["1 3", "1 3 1.5"])
@pytest.mark.parametrize("first", [0, 1])
def test_flexible_job_shop_counts_machines_from_either_end(first_line, first):
    plant = parse("fjsp", f"{first_line}\n2  2 {first} 3 2 4  1 2 6\n")
    assert steps(plant) == [("J1", 1, f"M{first}", 3), ("J1", 1, "M2", 4), ("J1", 2, "M2", 6)]
    assert [row.facility for row in plant.facilities] == [f"M{first + n}" for n in range(3)]


def test_quadratic_assignment_keeps_asymmetry_diagonals_and_zero_distances():
    plant = parse("qaplib", "2 7 3\n0 0 0\n0 4 9")
    assert flows(plant) == [("F1", "F1", 7), ("F1", "F2", 3)]
    distances = [(row.from_, row.to, row.distance) for row in plant.distances]
    assert distances == [("L1", "L2", 0), ("L2", "L1", 4), ("L2", "L2", 9)]


@pytest.mark.parametrize("matrix", ["0,5\n5,0", "0\t5\n0\t0"])
def test_a_row_counts_each_pair_once(matrix):
    plant = parse("srflp", f"2\n3,4\n{matrix}")
    assert [row.width for row in plant.facilities] == [3, 4]
    assert flows(plant) == [("F1", "F2", 5)]


@pytest.mark.parametrize(
    ("format", "text", "words"),
    [
        ("jsp", "", "ends where the number of jobs"),
        ("jsp", "1 2\n0 3 1", "row 2: The file ends where a time"),
        ("jsp", "1 1\n0 3\n0 4", "row 3"),
        ("jsp", "1 1\n0 -3", '"-3" is not a time'),
        ("jsp", "1 2\n0 3 5 3", "5 is not a machine"),
        ("jsp", "1 1\n0 9e99", "past the limit"),
        ("fjsp", "1 2\n1 0", "0 is not a number of alternatives"),
        ("fjsp", "1 2\n1 2 1 3 1 4", "have the same"),
        ("fjsp", "1 999999\n1 1 1 1", "is not the number of machines"),
        ("qaplib", "900000", "more than the limit"),
        ("srflp", "2 1 1 0 5 6 0", "must be symmetric"),
        ("srflp", "2 0 1 0 5 5 0", "must be above 0"),
        ("jssp", "1 1\n0 3", 'Did you mean "jsp"'),
    ],
)
def test_a_bad_file_is_refused(format, text, words):
    assert mentions(refusal(parse, format, text), words)
