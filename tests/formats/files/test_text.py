import pytest

from tests.formats.shop import CLEAN, SHOP, edited, faults, mentions, read


def each_file(change):
    return {name: change(text) for name, text in SHOP.items()}


def quoted_cells(text):
    lines = (",".join(f'"{cell}"' for cell in line.split(",")) for line in text.splitlines())
    return "\n".join(lines)


FORMS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 big-endian": lambda text: f"\ufeff{text}".encode("utf-16-be"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-le"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "semicolons": lambda text: text.replace(",", ";"),
    "semicolons and decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "tabs": lambda text: text.replace(",", "\t"),
    "bars": lambda text: text.replace(",", "|"),
    "sep=": lambda text: "sep=~\r\n" + text.replace(",", "~"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "CRCRLF": lambda text: text.replace("\n", "\r\r\n"),
    "no last line end": str.rstrip,
    "end-of-file mark": lambda text: text + "\x1a",
    "quoted": quoted_cells,
    "quoted and padded": lambda text: quoted_cells(text).replace(",", " , "),
    "padded": lambda text: text.replace(",", "\u00a0 ,  "),
    "titles": lambda text: "Export, plant 1\nPrinted 4 Jan 2027\n\n" + text,
    "title with commas": lambda text: "Works, hall 2, all, open\n" + text.replace(",", ";"),
    "ruled lines": lambda text: text.replace("\n", "\n-----,---\n"),
    "empty rows": lambda text: text.replace("\n", "\n\n,,\n"),
    "empty columns": lambda text: "".join(f",{line},,\n" for line in text.splitlines()),
    "empty column between": lambda text: text.replace(",", ",,"),
    "short rows": lambda text: text.replace(",\n", "\n"),
}


@pytest.mark.parametrize("form", FORMS)
def test_an_ordinary_file_gives_the_clean_plant(form):
    assert read(each_file(FORMS[form])).plant == CLEAN


def test_a_quoted_cell_may_hold_separators_quotes_and_line_ends():
    plant = read(**edited("orders", "A2", '"A2, 5"" bore;\nrush"')).plant
    assert plant.orders[1].order == 'A2, 5" bore; rush'


def test_a_single_column_is_not_split_at_a_semicolon_in_a_name():
    plant = read(vehicles="vehicle\nCart\nCrane; old\nTug\n").plant
    assert [row.vehicle for row in plant.vehicles] == ["Cart", "Crane; old", "Tug"]


def test_an_unclosed_quotation_mark_does_not_swallow_the_rows_below():
    assert mentions(faults(**edited("orders", "10,", '"10,')), "orders.csv, row 2", "quotation")


def test_an_unquoted_decimal_comma_does_not_shift_the_cells():
    assert mentions(faults(**edited("routings", "1.5", "1,5")), "row 2", "more cells")


def test_a_file_that_ends_within_a_row_is_pointed_out():
    notes = read(orders=SHOP["orders"] + "A3,Shaft,1").notes
    assert mentions(notes, "orders.csv, row 4", "ends in the middle")


def test_a_workbook_or_binary_data_named_csv_is_refused():
    assert mentions(faults(orders=b"PK\x03\x04..."), "orders.csv", "workbook")
    assert mentions(faults(orders=b"order,part\nA,\x00\x01"), "orders.csv", "not a text file")


def test_rows_count_as_a_spreadsheet_shows_them():
    orders = 'Open orders\n\norder,part,quantity\n"A\n1",Shaft,1\n\nA2,Shaft,many\n'
    assert mentions(faults(orders=orders), "orders.csv, row 6, quantity")
