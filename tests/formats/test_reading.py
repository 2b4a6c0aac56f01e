from tests.formats.shop import CLEAN, SHOP, edited, faults, mentions, read


def test_every_fault_comes_in_one_pass_with_its_place():
    routings = "part,step,Machine,run_time\nShaft,10,Lathe2,-1\nShaft,x,Saw,1\n"
    orders = "order,part,quantity\nA,Shaft,1\nB,Shfat,\nA,Shaft,2\n"
    assert faults(routings=routings, orders=orders, vehicles='vehicle\n"Cart\n') == [
        'routings.csv, row 2, run_time: "-1" is negative. A duration must be 0 or more.',
        'routings.csv, row 2, Machine: "Lathe2" is not in facilities. Did you mean "Lathe 2"?',
        'routings.csv, row 3, step: "x" is not a number. Write it like 12 or 0.5.',
        *faults(vehicles='vehicle\n"Cart\n'),
        'orders.csv, row 3, part: "Shfat" has no routing. Did you mean "Shaft"?',
        "orders.csv, row 4, order: Rows 2 and 4 have the same order. Remove or change one.",
    ]


def test_one_fault_does_not_bring_others_in_its_wake():
    for change in (
        edited("plant", "2027-01-04 06:00", "Monday"),
        edited("facilities", "facility", "Thing"),
        edited("facilities", "Saw", "#REF!"),
        edited("routings", "part", "Thing"),
        {"facilities": b"\0"},
    ):
        assert len(faults(**change)) == 1, change


def test_rows_whose_keys_could_not_be_read_are_not_called_duplicates():
    messages = faults({"routings": "part,step,facility\nA,x,Saw\nA,y,Saw\n"})
    assert len(messages) == 2
    assert not mentions(messages, "the same")


def test_a_flood_of_faults_in_one_column_is_counted():
    orders = "order,part,quantity\n" + "".join(f"A{n},Shaft,x\n" for n in range(1000)) + "B,Cog,1"
    messages = faults(orders=orders)
    assert len(messages) == 202
    assert mentions(messages, "quantity: 800 more rows")
    assert mentions(messages, '"Cog" has no routing')


def test_an_empty_table_counts_as_left_out():
    plant, notes = read(parts="part,family\n", vehicles="")
    assert (plant, notes) == (CLEAN, ())
    assert plant.implied == {"parts"}


def test_a_setting_is_placed_by_its_row():
    messages = faults(plant=SHOP["plant"] + "raw_store,Sae\nname,again\n")
    assert mentions(messages, "plant.csv, row 5, raw_store", 'Did you mean "Saw"')
    assert mentions(messages, "plant.csv, row 6", "row 2")


def test_an_unknown_reading_setting_is_refused():
    assert mentions(faults(reading={"date_ordr": "day-first"}), 'Did you mean "date_order"')


def test_downtime_for_a_facility_that_nothing_else_knows_is_pointed_out():
    notes = read(facilities=None, downtime="resource,start,end\nSwa,0,60\n").notes
    assert mentions(notes, "downtime.csv, row 2, resource", 'Did you mean "Saw"')


def test_a_missing_value_that_becomes_a_default_is_pointed_out():
    notes = read(**edited("orders", "1200", "n/a")).notes
    assert notes == ('orders.csv, row 2, quantity: "n/a" is read as blank, so as 1.',)
