from hypothesis import given
from hypothesis import strategies as st

from planner.model.blocks import block_name, blocks_text, parse_block, parse_blocks, parse_shape


def test_blocks_are_named_as_a_spreadsheets_cells():
    assert [parse_block(name) for name in ("A1", "Z3", "AA10")] == [(0, 0), (25, 2), (26, 9)]
    assert block_name((702, 0)) == "AAA1"


@given(st.sets(st.tuples(st.integers(24, 29), st.integers(0, 4))))
def test_any_blocks_come_back_from_their_text(blocks):
    assert parse_blocks(blocks_text(blocks)) == blocks


def test_a_shape_has_its_blocks_and_its_reference():
    assert parse_shape("X./XO") == ([(0, 0), (0, 1), (1, 1)], (1, 1))
