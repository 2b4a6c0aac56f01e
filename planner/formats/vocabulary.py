"""The words that ERP systems and planners use for the tables and their columns.

Case, spacing, plurals and an ending such as "no", "id" or "name" are ignored, and are not listed.
"""

TABLE_WORDS = {
    "plant": "settings, parameters",
    "facilities": "machines, work centers, work centres, workstations, stations, equipment",
    "parts": "items, products, articles, item master",
    "routings": "routes, operations, process plans",
    "setups": "changeovers, setup times, setup matrix",
    "vehicles": "forklifts, AGVs",
    "operators": "workers, employees, staff",
    "skills": "qualifications",
    "travel": "travel times",
    "shifts": "calendars, working hours",
    "downtime": "holidays",
    "orders": "work orders, production orders, shop orders, manufacturing orders, jobs",
    "flows": "from-to, from-to chart, material flows",
    "distances": "distance matrix",
    "floor": "floor plan",
}

WORK_CENTRE = "work center, work centre, work ctr, WC"

#: By column, or by table and column. Words after a bar count only if no other heading fits.
COLUMN_WORDS = {
    "facility": f"machine, workstation, station, equipment | {WORK_CENTRE}, resource, department",
    "facilities.facility": "machine, workstation, station, equipment, resource | department",
    "group": f"{WORK_CENTRE}, machine group, resource group",
    "calendar": "shift pattern, shift calendar | shift",
    "buffer": "in buffer, input buffer, buffer size",
    "out_buffer": "output buffer",
    "part": "item, product, article, SKU, PN | material",
    "family": "part family, product family, setup family, setup group",
    "route": "alternative route | routing",
    "step": "op, oper, operation no, op seq, operation sequence | operation, sequence, seq",
    "setup_time": "setup, changeover, changeover time",
    "load_time": "load, loading time",
    "run_time": "run, cycle time, processing time, process time, piece time | time, duration",
    "unload_time": "unload, unloading time",
    "wait_time": "wait, waiting time, cooling time",
    "pickup_time": "pickup",
    "dropoff_time": "dropoff",
    "order": "work order, production order, shop order, manufacturing order, WO, MO | job, lot",
    "quantity": "qty, order quantity, order qty, quantity ordered, qty ordered | pieces, pcs",
    "demand.quantity": "qty, demand, volume | pieces, pcs",
    "release": "release date, release time, earliest start | start date",
    "due": "due date, due time, date due, deadline | delivery date, required date, need date",
    "transfer_batch": "transfer batch size, transfer quantity, transfer qty",
    "started": "actual start | start, start time, start date",
    "finished": "actual finish, actual end | finish, end, end time, end date, completed",
    "quantity_done": "qty done, qty completed, quantity completed, completed qty | qty, quantity",
    "operator": "worker, employee",
    "resource": f"facility, machine | {WORK_CENTRE}",
    "from": "origin, source, from facility, from machine, from location, from part",
    "to": "destination, to facility, to machine, to location, to part",
    "time": "duration",
    "setups.time": "duration, setup, setup time, changeover time",
    "travel.time": "duration, travel time",
    "amount": "flow, quantity, qty, volume, trips",
    "days": "weekdays",
    "start": "start time, start date, begin | from",
    "end": "end time, end date, finish | to, until",
    "setting": "key, parameter | name",
    "timezone": "tz",
}
