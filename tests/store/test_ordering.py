from hypothesis import given
from hypothesis import strategies as st

from planner.store.ordering import edit_between


def apply(table, wanted):
    """The table of (key, row) after the edit, and how many rows had to be stored."""
    removed, added = edit_between([row for _, row in table], [key for key, _ in table], wanted)
    kept = [entry for index, entry in enumerate(table) if index not in removed]
    return sorted(kept + [(key, wanted[index]) for index, key in added.items()]), len(added)


@given(st.lists(st.lists(st.integers(0, 6), max_size=12), max_size=6))
def test_any_series_of_edits_keeps_the_order(versions):
    table = []
    for wanted in versions:
        table, _ = apply(table, wanted)
        assert [row for _, row in table] == wanted
        assert len({key for key, _ in table}) == len(table)


def test_moving_one_row_stores_one_row():
    table, _ = apply([], list(range(50)))
    assert apply(table, [49, *range(49)])[1] == 1
    assert apply(table, [*range(1, 50), 0])[1] == 1


def test_inserting_at_one_place_every_night_stays_cheap():
    rows, stored = list(range(100)), 0
    table, _ = apply([], rows)
    for night in range(365):
        rows.insert(len(rows) - 50, 1000 + night)
        table, added = apply(table, rows)
        stored += added
        assert [row for _, row in table] == rows
    assert stored < 1.25 * 365
