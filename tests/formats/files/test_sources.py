import zipfile

import pytest

from planner.examples import example
from planner.formats import Upload, read_plant
from tests.formats.shop import CLEAN, SHOP, mentions, refusal, xlsx, zipped

FILES = {f"{name}.csv": text for name, text in SHOP.items()}


def saved(folder, files):
    for name, content in files.items():
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


@pytest.mark.parametrize(
    "folder", sorted(example("line").parent.glob("[a-z]*/")), ids=lambda p: p.name
)
def test_the_examples_load_with_no_notes(folder):
    assert read_plant(folder).notes == ()


def test_file_names_may_have_any_case_and_text_suffix(tmp_path):
    names = ("Plant.CSV", "FACILITIES.tsv", "Routing.txt", "orders.Csv")
    assert read_plant(saved(tmp_path, dict(zip(names, SHOP.values(), strict=True)))) == (CLEAN, ())


def test_the_name_comes_from_the_caller_the_table_or_the_source():
    assert read_plant(example("loop")).plant.name == "loop"
    assert read_plant(Upload("a/b\\Hall 2.zip", zipped(FILES))).plant.name == "shop"
    assert (
        read_plant(
            Upload("a/b\\Hall 2.zip", zipped(FILES | {"plant.csv": "start,2027-01-04"}))
        ).plant.name
        == "Hall 2"
    )
    assert read_plant(xlsx(), name=" North ").plant.name == "North"


def test_a_zip_may_hold_a_folder_and_clutter():
    files = {f"export/shop/{name}": text for name, text in FILES.items()}
    clutter = ("export/", "__MACOSX/export/shop/._orders.csv", "export/.DS_Store", "Thumbs.db")
    upload = Upload("shop.zip", zipped(files | dict.fromkeys(clutter, "\0\5")))
    assert read_plant(upload) == (CLEAN, ())


def test_two_plants_in_one_zip_are_not_mixed():
    files = {f"{folder}/{name}": text for folder in ("old", "new") for name, text in FILES.items()}
    messages = refusal(read_plant, Upload("two.zip", zipped(files)))
    assert mentions(messages, "new/orders.csv", "old/orders.csv", "both give the orders")


def test_a_workbook_may_stand_alone_in_a_zip_or_folder(tmp_path):
    files = {"plant.xlsx": xlsx().data, "~$plant.xlsx": "lock"}
    assert read_plant(Upload("shop.zip", zipped(files))).plant == CLEAN
    assert read_plant(saved(tmp_path, files)).plant == CLEAN


def test_a_workbook_among_other_files_is_one_table(tmp_path):
    files = {name: text for name, text in FILES.items() if name != "orders.csv"}
    plant, notes = read_plant(saved(tmp_path, files | {"Orders.xlsx": xlsx().data}))
    assert plant == CLEAN
    assert mentions(notes, "Orders.xlsx, sheet routings", "Not read")


def test_other_files_are_named_and_never_opened(tmp_path):
    others = {"plan.xlsx": "broken", "budget.csv": b"\0\xff", "chart.html": ""}
    plant, notes = read_plant(saved(tmp_path, FILES | others))
    assert plant == CLEAN
    assert all(mentions(notes, name, "ot read") for name in others)


def test_one_file_of_flows_is_a_plant():
    plant = read_plant(Upload("flows.csv", b"from,to,amount\nA,B,3\n")).plant
    assert [row.facility for row in plant.facilities] == ["A", "B"]


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (Upload("ft06.txt", b"6 6"), "give its format: jsp"),
        (Upload("shop.zip", zipped(FILES)[:-30]), "half written"),
        (Upload("shop.zip", b""), "half written"),
        (Upload("shop.zip", zipped(FILES, zipfile.ZIP_BZIP2)), "ordinary zip"),
        (Upload("shop.xlsx", b"<html>"), "not a workbook"),
        (Upload("shop.zip", zipped({"notes.csv": "a"})), "No table with rows"),
        (example("line").with_name("lien"), 'Did you mean "line"'),
        ("a\0b", "no such file"),
        (42, "A plant is a path"),
    ],
    ids=range(9),
)
def test_what_is_no_plant_is_refused(source, words):
    assert mentions(refusal(read_plant, source), words)
