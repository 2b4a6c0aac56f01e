import pytest

from planner.formats.headings import ALL_TABLES, column_keys, key
from tests.formats.shop import CLEAN, SHOP, edited, faults, mentions, read


def headed(table, header):
    return {table: header + "\n" + SHOP[table].partition("\n")[2]}


@pytest.mark.parametrize(
    ("table", "header"),
    [
        ("routings", "PARTS, Steps ,Facilities,Set-up Time,runTime"),
        ("routings", "Item,Operation,Work Center,Setup,Cycle Time"),
        ("routings", "Part No.,Op #,Machine ID,Setup (min),Run time [min/pc]"),
        ("routings", "part*,step*,facility*,setup_time_min,Run time in minutes"),
        ("orders", "Work Order,Item Number,Qty,Release Date,Due Date"),
        ("orders", "Job,Material,Order Qty (pcs),Earliest Start,Due (yyyy-mm-dd)"),
        ("facilities", "Machine,Work Centre"),
        ("facilities", "Name,Group"),
        ("plant", "Parameter,Value"),
    ],
)
def test_usual_headings_give_the_clean_plant(table, header):
    assert read(**headed(table, header)).plant == CLEAN


def test_the_notes_say_how_each_heading_was_read():
    notes = read(**headed("routings", "part,step,Work Center,setup_time,Run (min)")).notes
    assert notes == (
        "routings.csv, Work Center: Read as facility.",
        "routings.csv, Run (min): Read as run_time, in min.",
    )


@pytest.mark.parametrize(
    ("heading", "cell", "minutes"),
    [
        ("Run time (h)", "1.5", 90),
        ("Run Hrs", "2", 120),
        ("run time (s)", "30", 0.5),
        ("run_time_s", "30", 0.5),
        ("Run time (h)", "30 s", 0.5),
        ("Run times", "30", 30),
        ("Time per piece (h)", "1", 60),
        ("Run time/pc", "2", 2),
    ],
)
def test_a_unit_in_the_heading_is_that_of_plain_numbers(heading, cell, minutes):
    plant = read({"routings": f"part,step,facility,{heading}\nA,1,Saw,{cell}\n"}).plant
    assert plant.routings[0].run_time == minutes


def test_a_speed_is_converted_to_the_plants_unit_of_time():
    assert read(vehicles="vehicle,Speed (m/s)\nCart,1.5\n").plant.vehicles[0].speed == 90


@pytest.mark.parametrize("heading", ["Run (pcs/h)", "Run (h/100)", "Run (weeks)"])
def test_a_unit_that_cannot_be_converted_is_refused(heading):
    changes = headed("routings", f"part,step,facility,setup_time,{heading}")
    assert mentions(faults(**changes), f"row 1, {heading}", "not a unit")


def test_lengths_in_two_units_are_refused():
    messages = faults({"facilities": "facility,x (m),Width (mm)\nSaw,4,2500\n"})
    assert mentions(messages, "Width (mm)", "x (m)", "one unit")


def test_a_clock_time_under_a_heading_of_minutes_is_ambiguous():
    messages = faults({"routings": "part,step,facility,Run (min)\nA,1,Saw,2:30\n"})
    assert mentions(messages, "row 2", "2 h 30 min", "2 min 30 s")


def test_work_centres_with_no_machines_are_the_facilities():
    for text in ("Work Center\nSaw\n", "Work Center,Name\nSaw,The band saw\n"):
        assert read({"facilities": text}).plant == read({"facilities": "facility\nSaw"}).plant


def test_the_surer_of_two_headings_wins():
    routings = "Part Name,Part No,Operation,Op No,Work Center,Machine\nAxle,A,Cut,10,Saws,Saw 1\n"
    plant, notes = read({"routings": routings})
    assert [(row.part, row.step, row.facility) for row in plant.routings] == [("A", 10, "Saw 1")]
    assert mentions(notes, '"Operation" is not read, as "Op No" gives the step')


@pytest.mark.parametrize("header", ["order,part,due,Due", "order,part,Due Date,Deadline"])
def test_two_equally_good_headings_are_refused(header):
    assert mentions(faults(orders=f"{header}\nA,Shaft,1,2\n"), "row 1", "both stand for due")


def test_an_unknown_column_or_file_is_pointed_out():
    orders = "order,part,Customer,Weight (kg),Relief,\nA,Shaft,Mill works,40,x,y\n"
    plant, notes = read(orders=orders, shifts_2019="old")
    assert plant.orders[0].weight == 1
    assert mentions(notes, '"Customer" is not a column of orders')
    assert mentions(notes, '"Weight (kg)" is not a column of orders')
    assert mentions(notes, '"Relief"', 'Did you mean "release"')
    assert mentions(notes, "Column F is not read")
    assert mentions(notes, "shifts_2019.csv", 'Did you mean "shifts"')


def test_a_slip_of_the_keys_stops_the_reading():
    assert mentions(faults(**edited("routings", "run_time", "run_tme")), 'Did you mean "run_time"')
    assert mentions(faults(**edited("plant", "timezone", "timzone")), 'Did you mean "timezone"')
    (message,) = faults(routings=None, routngs=SHOP["routings"])
    assert 'Did you mean "routings"' in message


def test_a_file_may_have_a_usual_name_for_its_table():
    plant, notes = read(orders=None, **{"Work Orders": SHOP["orders"]})
    assert plant == CLEAN
    assert notes == ("Work Orders.csv: Read as orders.",)
    assert mentions(read(jobs="anything").notes, "jobs.csv", "orders.csv gives the orders")


def test_a_headings_table_maps_any_other_words():
    headings = (
        "table,heading,means\n,Aufträge,orders\norders,Nummer,order\n,Teil,part\n"
        ",Rüsten,Setup (h)\n,run_tim,ignore\n,routngs,ignore\n"
    )
    routings = (
        "Teil,step,facility,Rüsten,run_time,run_tim\n"
        "Shaft,10,Saw,0.25,1.5,x\nShaft,20,Turning,1.5,12,\n007,10,Lathe 2,0.5,0.75,\n"
    )
    orders = SHOP["orders"].replace("order,part", "Nummer,Teil")
    files = {"headings": headings, "routings": routings, "Aufträge": orders, "routngs": "x"}
    assert read(orders=None, **files).plant == CLEAN


def test_a_headings_table_is_checked():
    messages = faults(headings="table,heading,means\nordrs,A,part\n,B,quantty\n")
    assert mentions(messages, "headings.csv, row 2, table", 'Did you mean "orders"')
    assert mentions(messages, "headings.csv, row 3, means", 'Did you mean "quantity"')


@pytest.mark.parametrize("table", ALL_TABLES.values(), ids=ALL_TABLES)
def test_no_usual_word_hides_a_declared_name(table):
    assert [column_keys(table)[key(name)][0] for name in table.columns] == list(table.columns)
