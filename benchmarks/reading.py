"""How reading a plant scales, and what it costs beside libraries that only split the cells.

    python -m benchmarks.reading [--copies 1 10 100]

The plant is ../shared/cases/real-shop with its parts and orders repeated. Time is processor time,
the best of three, and memory is the peak that Python allocates. The peers are `csv` and
python-calamine, which neither understand nor check what they read.
"""

import argparse
import csv
import io
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from python_calamine import CalamineWorkbook

from benchmarks.instances import SHARED
from planner.formats import Upload, plant_tables, read_plant, write_workbook
from planner.model.plant import Plant

REAL_SHOP = SHARED / "cases" / "real-shop"


def enlarged(plant: Plant, copies: int) -> Plant:
    routings = [
        # Each copy has its own times, so that no cell is read for free as a repeat.
        replace(row, part=f"{row.part}/{n}", run_time=row.run_time + n / 100)
        for n in range(copies)
        for row in plant.routings
    ]
    orders = [
        replace(
            row,
            order=f"{row.order}/{n}",
            part=f"{row.part}/{n}",
            release=plant.clock.moment(plant.clock.elapsed(row.release or 0) + n),
        )
        for n in range(copies)
        for row in plant.orders
    ]
    larger = replace(plant, parts=(), routings=tuple(routings), orders=tuple(orders))
    return read_plant(plant_tables(larger)).plant


def as_csv(plant: Plant) -> list[Upload]:
    files = []
    for name, rows in plant_tables(plant).items():
        text = io.StringIO()
        csv.writer(text).writerows([list(rows[0]), *(row.values() for row in rows)])
        files.append(Upload(f"{name}.csv", text.getvalue().encode()))
    return files


def as_xlsx(plant: Plant) -> list[Upload]:
    data = io.BytesIO()
    write_workbook(plant, data)
    return [Upload("plant.xlsx", data.getvalue())]


def split_csv(files: list[Upload]) -> object:
    return [list(csv.reader(io.StringIO(file.data.decode()))) for file in files]


def split_xlsx(files: list[Upload]) -> object:
    book = CalamineWorkbook.from_filelike(io.BytesIO(files[0].data))
    return [book.get_sheet_by_name(name).to_python() for name in book.sheet_names]


def seconds(action: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        began = time.process_time()
        action()
        times.append(time.process_time() - began)
    return min(times)


def megabytes(action: Callable[[], object]) -> float:
    tracemalloc.start()
    action()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--copies", type=int, nargs="+", default=[1, 10])
    shop = read_plant(REAL_SHOP).plant
    plants = [enlarged(shop, copies) for copies in parser.parse_args().copies]
    print("| Form | Routing rows | Seconds | x first | MB | x first | x peer's time |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for form, save, peer in (("CSV", as_csv, split_csv), ("xlsx", as_xlsx, split_xlsx)):
        first = None
        for plant in plants:
            files = save(plant)
            read = partial(read_plant, files)
            took, memory = seconds(read), megabytes(read)
            first = first or (took, memory)
            print(
                f"| {form} | {len(plant.routings):,} | {took:.3f} | {took / first[0]:.1f} "
                f"| {memory:.1f} | {memory / first[1]:.1f} "
                f"| {took / seconds(partial(peer, files)):.0f} |"
            )


if __name__ == "__main__":
    main()
