"""The most that a plant may hold. Each limit is checked before the work that it guards."""

#: Bytes in one file or upload, and in a folder's tables together.
FILE_BYTES = 100_000_000
#: Bytes that a zip or a workbook unpacks to.
UNPACKED_BYTES = 300_000_000
#: Files in a folder or zip, or sheets in a workbook.
FILES = 1_000
#: Rows in all tables together. A cell of a from-to chart is a row.
ROWS = 1_000_000
#: Cells in all sheets together, counting the empty ones between the others.
CELLS = 10_000_000
NAME_LENGTH = 200
#: Characters in a shape or a list of blocks, which one cell of a workbook has to hold.
CELL_LENGTH = 30_000
#: Whole numbers have to fit a 32-bit SQL column.
WHOLE_NUMBER = 1_000_000_000
NUMBER = 1e12
#: Operations, once every order has been split into its transfer batches.
OPERATIONS = 500_000
#: No duration is longer than this, no instant further from the start, and no order's work.
HORIZON_YEARS = 30
HORIZON_MILLISECONDS = HORIZON_YEARS * 365 * 24 * 3_600_000
#: How far ahead of "now" shifts are known. After that, everything with shifts is closed.
SHIFT_WEEKS = HORIZON_YEARS * 52
#: Levels of components below an order, and the orders that are generated for all components.
COMPONENT_LEVELS = 50
COMPONENT_ORDERS = 50_000
#: Blocks in the rectangle from A1 to the furthest block that is named.
FLOOR_BLOCKS = 250_000
#: Blocks that all ranges cover together, counting a block each time that it is named.
NAMED_BLOCKS = 20_000_000


def too_many(count: int, things: str, most: int) -> str:
    """The cause for a count that is past its limit."""
    return f"{count:,} {things} are more than the limit of {most:,}."
