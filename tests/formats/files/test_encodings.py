import pytest

from tests.formats.shop import SHOP, edited, faults, mentions, read

# ruff: noqa: RUF001
NAMES = {
    "cp1252": [
        "Säge",
        "Fräse groß",
        "Pièce à côté",
        "Señal",
        "Fundição",
        "Bor Ø12",
        "Drejebænk på",
    ],
    "cp1250": [
        "Hřídel",
        "Bruska příčná",
        "Wałek łożyska",
        "Fűrészgép Győr",
        "Brúska ľavá",
        "Žaga šćit",
    ],
    "cp1251": ["Пила", "Токарный станок", "ФРЕЗА", "Вал", "Свердління", "Станок 16К20"],
    "cp932": ["旋盤", "フライス盤", "切断機", "ﾌﾗｲｽ盤", "表面研削", "NC旋盤"],
    "gbk": ["车床", "数控铣床", "锯床", "钻孔", "加工中心"],
}


def renamed(name, encoding):
    return {table: text.replace("Saw", name).encode(encoding) for table, text in SHOP.items()}


@pytest.mark.parametrize(("encoding", "name"), [(e, n) for e in NAMES for n in NAMES[e]])
def test_one_name_is_enough_to_tell_the_code_page(encoding, name):
    plant, notes = read(renamed(name, encoding))
    assert plant == read(renamed(name, "utf-8")).plant
    assert mentions(notes, "facilities.csv", "cp1252" if name == "Säge" else encoding)


def test_a_close_call_names_the_cell_both_readings_and_the_setting():
    notes = read(renamed("Bruska č", "cp1250")).notes
    assert mentions(notes, "facilities.csv, row 2", '"Bruska č"', '"Bruska è"', "set encoding")


def test_the_setting_decides_from_the_plant_table_or_the_caller():
    files = renamed("Πριόνι", "cp1253")
    stated = read(files, plant=SHOP["plant"] + "encoding,windows-1253\n")
    assert stated.plant.facilities[0].facility == "Πριόνι"
    assert read(files, {"encoding": "cp1253"}).plant == stated.plant


def test_a_unicode_file_is_read_as_such_whatever_the_setting():
    files = renamed("Säge", "cp1252") | {"routings": renamed("Säge", "utf-8")["routings"]}
    assert read(files, {"encoding": "cp1252"}).plant.routings[0].facility == "Säge"


def test_a_damaged_byte_in_unicode_is_reported():
    orders = edited("orders", "A2", "Äußeré?")["orders"].encode().replace(b"?", b"\xff")
    assert mentions(faults(orders=orders), "orders.csv, row 3", "not valid utf-8")


@pytest.mark.parametrize("name", ["klingon", "zlib", "unicode-escape"])
def test_an_unknown_encoding_is_refused(name):
    assert mentions(faults(reading={"encoding": name}), "is not an encoding")
