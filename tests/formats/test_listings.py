"""Titles, totals, charts and drawings."""

import pytest

from planner.formats import read_plant
from tests.formats.shop import CLEAN, SHOP, faults, mentions, read, xlsx


@pytest.mark.parametrize(
    "totals",
    [
        "Total,,1250,,",
        "GRAND TOTAL:,,1250",
        ",Summe,1250,,",
        ",,1250,,",
        "Subtotal,,1250\n\nTotal (2 rows)",
    ],
)
def test_a_row_of_totals_is_left_out_with_a_note(totals):
    plant, notes = read(orders=f"{SHOP['orders']}{totals}\n")
    assert plant == CLEAN
    assert mentions(notes, "orders.csv, row 4", "totals")


def test_a_real_row_is_not_taken_for_totals():
    assert read(orders=SHOP["orders"] + "Total,Shaft,5\n").plant.orders[-1].order == "Total"
    assert mentions(faults(orders=SHOP["orders"] + ",,7\n"), "row 4, order", "required")


def test_a_header_that_is_printed_again_is_left_out():
    header = SHOP["orders"].splitlines()[0]
    assert read(orders=SHOP["orders"].replace("A2", f"{header}\nA2")).plant == CLEAN


def test_a_title_that_is_the_tables_name_is_not_its_header():
    plant, notes = read(vehicles="Vehicles\n\nVehicle\nCart\n")
    assert [row.vehicle for row in plant.vehicles] == ["Cart"]
    assert mentions(notes, "row 1", "title")
    assert read(vehicles="Vehicles\nCart\n").plant == plant


def test_a_table_with_no_header_is_refused():
    assert mentions(faults(vehicles="Cart\n"), "vehicles.csv, row 1", "no vehicle column")


@pytest.mark.parametrize(
    "plant",
    [
        "timezone,Europe/Berlin\nstart,2027-01-04 06:00\n",
        "Start,Time zone\n2027-01-04 06:00,Europe/Berlin\n",
    ],
)
def test_settings_need_no_header_and_may_lie_in_one_row(plant):
    assert read(plant=plant).plant == CLEAN


FLOWS = "from,to,amount\nA,B,5\nA,C,2\nC,B,1.5\n"
BOTH_WAYS = "A,B,5\nA,C,2\nB,C,3\nB,A,5\nC,A,2\nC,B,3\n"
CHARTS = [
    ("flows", ",A,B,C\nA,,5,2\nB,,,\nC,,1.5,\n", FLOWS),
    ("flows", "From/To,A,B,C\nA,0,5,2\nB,0,0,0\nC,0,1.5,0\n", FLOWS),
    ("flows", "Trips a week\n\nfrom;B;C\nA;5;2\nC;1,5;x\n", FLOWS),
    ("flows", "Machine,A,B,C,Total\nA,-,5,2,7\nC,,1.5,-,1.5\nTotal,0,6.5,2,8.5\n", FLOWS),
    ("flows", ",,To\n,,A,B,C\n,A,,5,2\n,C,,1.5\n", FLOWS),
    ("flows", ",A,B\nA,,5\nB,,\n", "from,to,amount\nA,B,5\n"),
    ("distances", ",A,B,C\nA,0,5,2\nB,,0,3\nC,,,0\n", f"from,to,distance\n{BOTH_WAYS}"),
    ("distances", ",A,B,C\nA,0,5,2\nB,0,0,3\nC,0,0,0\n", f"from,to,distance\n{BOTH_WAYS}"),
    ("distances", ",A,B\nA,0,5\nB,7,0\n", "from,to,distance\nA,B,5\nB,A,7\n"),
    (
        "travel",
        "Vehicles (s),A,B\nA\nB,30\n",
        "mover,from,to,time\nvehicles,B,A,.5\nvehicles,A,B,.5",
    ),
    ("travel", "conveyor,A,B\nA,,4\nB,,\n", "mover,from,to,time\nconveyor,A,B,4\n"),
    (
        "travel",
        "mover,from,A,B\nvehicles,A,,4\nvehicles,B,5\noperators,A,,1\noperators,B,2\n",
        "mover,from,to,time\nvehicles,A,B,4\nvehicles,B,A,5\noperators,A,B,1\noperators,B,A,2\n",
    ),
    ("setups", ",P,Q\nP,0,9\nQ,,\n,3,\n", "from,to,time\nP,P,0\nP,Q,9\n,P,3\n"),
    ("setups", "Saw,P,Q\nP,,9\n", "facility,from,to,time\nSaw,P,Q,9\n"),
]


@pytest.mark.parametrize(("table", "chart", "listed"), CHARTS, ids=range(len(CHARTS)))
def test_a_chart_gives_the_same_plant_as_its_list(table, chart, listed):
    plant, notes = read({table: chart})
    assert plant == read({table: listed}).plant
    assert mentions(notes, "from-to chart")


def test_a_fault_in_a_chart_names_its_cell():
    messages = faults(flows=",Saw,Lathe1\nSaw,,3\nLathe 1,lots,\n")
    assert mentions(messages, "flows.csv, row 3, Saw", '"lots" is not a number')
    assert mentions(messages, "flows.csv, row 2, Lathe1", 'Did you mean "Lathe 1"')


def test_a_chart_of_travel_needs_its_mover():
    assert mentions(faults({"travel": ",A,B\nA,,4\n"}), "row 1", "needs its mover")


def test_a_list_with_a_wrong_heading_is_not_taken_for_a_chart():
    assert mentions(faults({"flows": "from,to,loads\nA,B,4\n"}), "no amount column")
    assert mentions(faults({"flows": "from,into,amount\nA,B,4\n"}), "no to column")


FLOOR = "blocks,use\nA1:C2 A3:B3,floor\nC1,blocked\nA2:C2,aisle\n"


@pytest.mark.parametrize(
    "drawing",
    [
        ".,.,#\nA,A,A\n.,.,\n",
        "F;F;X\na;a;a\nf;f\n",
        "Hall 2\n,A,B,C\n1,floor,floor,wall\n2,aisle,aisle,aisle\n3,floor,floor,\n",
    ],
)
def test_a_drawn_floor(drawing):
    assert read({"floor": drawing}).plant == read({"floor": FLOOR}).plant


def test_a_floor_drawn_with_merged_cells_keeps_the_sheets_own_blocks():
    upload = xlsx(lambda book: book.add_worksheet("Floor").merge_range("B2:D5", "floor"))
    assert read_plant(upload).plant.floor == read(floor="blocks,use\nB2:D5,floor").plant.floor


def test_an_unknown_mark_in_a_drawing_is_refused():
    assert mentions(faults(floor=".,.\n.,?\n"), "floor.csv, row 2, B", "A for aisle")
