"""Sheets and columns that the first release passed over."""

import pytest

from planner.formats import read_plant
from planner.model.errors import InputError

SHOP = {"routings": "part,step,facility,run_time\nP,1,Saw,5", "orders": "order,part\nA,P"}
BILL = {"components": "part,component\nP,Bar"}


def read(folder, tables):
    folder.mkdir()
    for name, text in (SHOP | tables).items():
        (folder / f"{name}.csv").write_text(text)
    return read_plant(folder, name="shop")


@pytest.mark.parametrize(
    "tables",
    [
        {"stock": "bin,colour\n7,red"},
        {"stock": "part,quantity\nP,4\nBar,-3"},
        {"stock": "part,quantity,available\nP,4,2027-01-05"},
        {"components": "name,supplier\nBolt,Acme"},
        {"stocck": "part,quantity\nP,4"},
        {"parts": "part,lead_time\nP,ask"},
        {"parts": "part,Lead time (fortnights)\nP,2"},
        {"parts": "part,lead_tine\nP,2"},
        {"orders": "order,part,for_order\nA,P,A"},
    ],
)
def test_what_does_not_fit_is_left_unread_with_a_note(tmp_path, tables):
    plant, notes = read(tmp_path / "with", tables)
    assert plant == read(tmp_path / "without", {}).plant
    assert any("not read" in note.lower() for note in notes)


def test_a_for_order_that_names_no_order_is_kept_with_a_note(tmp_path):
    plant, notes = read(tmp_path / "shop", {"orders": "order,part,for_order\nA,P,Acme"})
    assert plant.orders[0].for_order == "Acme"
    assert '"Acme" is not in orders' in notes[0]


def test_bought_parts_need_no_row_in_parts(tmp_path):
    tables = BILL | {"parts": "part\nP", "stock": "part,quantity\nBar,1\nbar,2\nRag,5"}
    plant, notes = read(tmp_path / "shop", tables)
    assert len(plant.stock) == 3
    assert 'Did you mean "Bar"? So it is with 1 more.' in notes[0]


@pytest.mark.parametrize(
    "tables",
    [
        {"components": "part,component,quantity\nP,Bar,two"},
        {"stock": "part,quantity\nBar,-3"},
        {"parts": "part,lead_time\nP,5\nBar,soon"},
    ],
)
def test_with_components_a_slip_is_a_fault(tmp_path, tables):
    with pytest.raises(InputError, match="row"):
        read(tmp_path / "shop", BILL | tables)
