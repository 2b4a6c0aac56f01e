"""A plant's tables, whose cells a planner edits into a scenario."""

from fastapi import APIRouter, Request, Response

from planner.model.tables import SETTINGS, TABLES
from planner.service.plants.browsing import SETTINGS_TABLE, table_rows, table_sizes
from planner.service.records import BASE
from planner.web.parameters import Name, Offset, Window, Work
from planner.web.rendering import page

routes = APIRouter()

_ROWS = 40


@routes.get("/plants/{plant}/tables")
def tables_page(
    request: Request,
    work: Work,
    plant: Name,
    table: str = "",
    scenario: str = BASE,
    revision: int | None = None,
    search: str = "",
    offset: Offset = 0,
) -> Response:
    found, window = work.plant(plant, scenario=scenario, revision=revision), Window(_ROWS, offset)
    sizes = table_sizes(found)
    table = table or ("orders" if found.orders else next(iter(sizes), SETTINGS_TABLE))
    rows = list(table_rows(found, table, search))
    declared = TABLES.get(table)
    columns = list(declared.columns) if declared else ["setting", "value"]
    keys = declared.key if declared else ("setting",)
    filled = {name for row in rows for name, text in row.cells.items() if text}
    return page(
        request,
        "tables.html",
        plant=plant,
        scenario=scenario,
        scenarios=work.scenarios(plant),
        revision=revision,
        search=search,
        sizes=sizes,
        empty=[name for name in TABLES if name not in sizes],
        table=table,
        declared=declared,
        settings=SETTINGS,
        keys=keys,
        columns=sorted(columns, key=lambda name: name not in filled and name not in keys),
        rows=window.cut(rows),
        total=len(rows),
        window=window,
    )
