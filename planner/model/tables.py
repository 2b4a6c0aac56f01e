"""The input tables, declared once.

Reading, validation, the template, the SQL tables, scenario changes, revision differences and the
reference page all follow from these classes. A field with no default is a required column.
"""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated

from planner.model.columns import Column, Holds, Instant, Table, columns_of

FACILITY = ("facility",)
PART = ("part",)
MACHINE_WORK = ("setup", "load", "run", "unload")
VEHICLE_WORK = ("pickup", "haul", "dropoff")

CalendarName = Annotated[
    str | None, Column(Holds.NAME, "Its calendar in shifts. Blank is always open.", ("calendar",))
]
ForecastName = Annotated[
    str | None, Column(Holds.NAME, "The forecast it holds in. Blank is all.", ("forecast",))
]
Speed = Annotated[float | None, Column(Holds.POSITIVE, "Distance per time unit.")]


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    """Facts about the whole plant, as rows of setting and value."""

    name: Annotated[str, Column(Holds.NAME, "The plant's name. Blank is the file's.")] = "plant"
    timezone: Annotated[str, Column(Holds.TIMEZONE, "An IANA name, such as Europe/Prague.")] = "UTC"
    start: Annotated[
        datetime | None, Column(Holds.DATE_TIME, "Time zero. Dates and shifts need it.")
    ] = None
    time_unit: Annotated[
        str, Column(Holds.CHOICE, "The unit of plain numbers of time.", choices=("s", "min", "h"))
    ] = "min"
    raw_store: Annotated[
        str | None, Column(Holds.NAME, "Where orders begin. Blank plans no first trip.", FACILITY)
    ] = None
    finished_store: Annotated[
        str | None, Column(Holds.NAME, "Where orders end. Blank plans no last trip.", FACILITY)
    ] = None
    conveyor_speed: Speed = None
    forward_cost: Annotated[
        float, Column(Holds.AMOUNT, "Line: cost of one unit going one distance unit down it.")
    ] = 1.0
    backward_cost: Annotated[float, Column(Holds.AMOUNT, "Line: the same, going up it.")] = 1.0
    loop_length: Annotated[
        float | None,
        Column(Holds.POSITIVE, "Loop: the distance once around. Blank counts the locations."),
    ] = None
    cost_within_cell: Annotated[
        float, Column(Holds.AMOUNT, "Cells: cost of one unit going one distance unit in a cell.")
    ] = 1.0
    cost_between_cells: Annotated[
        float, Column(Holds.AMOUNT, "Cells: the same, from one cell to another.")
    ] = 1.0
    block_size: Annotated[
        float, Column(Holds.POSITIVE, "Floor and cells: a block's side, in distance units.")
    ] = 1.0
    distance: Annotated[
        str,
        Column(
            Holds.CHOICE, "How distance is measured.", choices=("rectilinear", "euclidean", "aisle")
        ),
    ] = "rectilinear"


@dataclass(frozen=True, slots=True, kw_only=True)
class Facility:
    """Machines, stations and stores."""

    facility: Annotated[str, Column(Holds.NAME, "Its name.")]
    group: Annotated[
        str | None, Column(Holds.NAME, "Its work centre. A routing that names it takes any member.")
    ] = None
    calendar: CalendarName = None
    buffer: Annotated[
        int | None, Column(Holds.WHOLE, "Places for batches before it. Blank is unlimited.")
    ] = None
    out_buffer: Annotated[
        int | None, Column(Holds.WHOLE, "Places for batches after it. Blank is unlimited.")
    ] = None
    attended: Annotated[
        tuple[str, ...] | None,
        Column(
            Holds.CHOICES,
            "The work that needs an operator, or none. Blank is setup, load and unload if "
            "somebody has the skill.",
            choices=MACHINE_WORK,
        ),
    ] = None
    x: Annotated[float | None, Column(Holds.NUMBER, "Where it stands today.")] = None
    y: Annotated[float | None, Column(Holds.NUMBER, "Where it stands today.")] = None
    width: Annotated[float, Column(Holds.POSITIVE, "Its size along x, or along a line.")] = 1.0
    depth: Annotated[float, Column(Holds.POSITIVE, "Its size along y.")] = 1.0
    position: Annotated[
        int | None, Column(Holds.RANK, "Pins it in a line: first, last, or a rank from 1.")
    ] = None
    location: Annotated[str | None, Column(Holds.NAME, "Pins it to a location.", ("location",))] = (
        None
    )
    cell: Annotated[str | None, Column(Holds.NAME, "Its manufacturing cell.")] = None
    shape: Annotated[
        str | None,
        Column(
            Holds.SHAPE,
            "Its blocks, in place of width and depth. X is a block, O the reference block, "
            ". a gap, and / ends a row.",
        ),
    ] = None
    turns: Annotated[
        tuple[int, ...], Column(Holds.TURNS, "The clockwise turns it may take, such as 0 180.")
    ] = (0, 90, 180, 270)
    region: Annotated[
        str | None, Column(Holds.BLOCKS, "The blocks it must lie in. Blank is the whole floor.")
    ] = None
    place_cost: Annotated[float, Column(Holds.AMOUNT, "A fixed cost of placing it.")] = 0.0
    move_cost: Annotated[float, Column(Holds.AMOUNT, "Paid if it leaves today's place.")] = 0.0


@dataclass(frozen=True, slots=True, kw_only=True)
class Part:
    """What the plant can make."""

    part: Annotated[str, Column(Holds.NAME, "Its name.")]
    family: Annotated[str | None, Column(Holds.NAME, "Parts of a family share set-ups.")] = None
    pickup_time: Annotated[float, Column(Holds.DURATION, "To put a batch on a vehicle.")] = 0.0
    dropoff_time: Annotated[float, Column(Holds.DURATION, "To take a batch off it.")] = 0.0
    lead_time: Annotated[
        float | None,
        Column(Holds.DURATION, "If it is bought: the clock time until more arrives.", later=True),
    ] = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Routing:
    """The steps that make each part. Several rows for one step are alternatives."""

    part: Annotated[str, Column(Holds.NAME, "The part.", PART)]
    route: Annotated[
        str | None, Column(Holds.NAME, "Names one of the part's alternative sequences.")
    ] = None
    step: Annotated[int, Column(Holds.WHOLE, "Steps run in rising order.")]
    facility: Annotated[
        str, Column(Holds.NAME, "The facility or group that can do it.", ("facility", "group"))
    ]
    setup_time: Annotated[float, Column(Holds.DURATION, "Once for each lot.")] = 0.0
    load_time: Annotated[float, Column(Holds.DURATION, "For each piece.")] = 0.0
    run_time: Annotated[float, Column(Holds.DURATION, "For each piece.")] = 0.0
    unload_time: Annotated[float, Column(Holds.DURATION, "For each piece.")] = 0.0
    wait_time: Annotated[
        float, Column(Holds.DURATION, "Clock time after the step, such as cooling.")
    ] = 0.0

    @property
    def takes_no_time(self) -> bool:
        """Whether it leaves its machine free, whatever the wait after it."""
        return not (self.setup_time or self.load_time or self.run_time or self.unload_time)


@dataclass(frozen=True, slots=True, kw_only=True)
class Component:
    """What goes into each part, to any depth. Repeated rows add up."""

    part: Annotated[str, Column(Holds.NAME, "The part that is made.", PART, lax=True)]
    component: Annotated[str, Column(Holds.NAME, "A part that goes into it.", PART, lax=True)]
    quantity: Annotated[float, Column(Holds.AMOUNT, "How much for each piece.")] = 1.0
    step: Annotated[
        int | None, Column(Holds.WHOLE, "The step that needs it. Blank is the first.")
    ] = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Stock:
    """Components that are on hand or due in. Repeated rows add up."""

    part: Annotated[str, Column(Holds.NAME, "The component.", PART, lax=True)]
    quantity: Annotated[float, Column(Holds.AMOUNT, "How much, less what begun steps have taken.")]
    available: Annotated[
        Instant | None, Column(Holds.INSTANT, "When it is delivered. Blank is on hand.")
    ] = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Setup:
    """Set-up times that depend on what the machine did before."""

    facility: Annotated[
        str | None,
        Column(Holds.NAME, "The machine or group. Blank is every one.", ("facility", "group")),
    ] = None
    from_: Annotated[
        str | None,
        Column(Holds.NAME, "The part or family before. Blank is first use.", ("part", "family")),
    ] = None
    to: Annotated[str, Column(Holds.NAME, "The part or family after.", ("part", "family"))]
    time: Annotated[float, Column(Holds.DURATION, "How long the change takes.")]


@dataclass(frozen=True, slots=True, kw_only=True)
class Vehicle:
    """Forklifts, carts and cranes. If there are any, they make every trip."""

    vehicle: Annotated[str, Column(Holds.NAME, "Its name.")]
    home: Annotated[
        str | None, Column(Holds.NAME, "Where it begins. Blank is the raw store.", FACILITY)
    ] = None
    speed: Speed = None
    attended: Annotated[
        tuple[str, ...] | None,
        Column(Holds.CHOICES, "The work that needs an operator.", choices=VEHICLE_WORK),
    ] = None
    calendar: CalendarName = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Haul:
    """A vehicle with rows here carries only loads that match one. Blank matches anything."""

    vehicle: Annotated[str, Column(Holds.NAME, "The vehicle.", ("vehicle",))]
    part: Annotated[str | None, Column(Holds.NAME, "The part carried.", PART)] = None
    from_: Annotated[str | None, Column(Holds.NAME, "Where it picks up.", FACILITY)] = None
    to: Annotated[str | None, Column(Holds.NAME, "Where it drops off.", FACILITY)] = None
    time: Annotated[float | None, Column(Holds.DURATION, "Replaces the travel time.")] = None
    pickup_time: Annotated[float | None, Column(Holds.DURATION, "Replaces the part's.")] = None
    dropoff_time: Annotated[float | None, Column(Holds.DURATION, "Replaces the part's.")] = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Operator:
    """The people who do attended work."""

    operator: Annotated[str, Column(Holds.NAME, "The operator's name.")]
    home: Annotated[
        str | None, Column(Holds.NAME, "Where they begin. Blank needs no first walk.", FACILITY)
    ] = None
    speed: Speed = None
    calendar: CalendarName = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Skill:
    """Who can work what."""

    operator: Annotated[str, Column(Holds.NAME, "The operator.", ("operator",))]
    resource: Annotated[
        str, Column(Holds.NAME, "A facility, group or vehicle.", ("facility", "group", "vehicle"))
    ]


@dataclass(frozen=True, slots=True, kw_only=True)
class Travel:
    """Travel times between facilities, one way for each row."""

    mover: Annotated[
        str,
        Column(
            Holds.NAME,
            "conveyor, vehicles, operators, or one vehicle or operator.",
            ("vehicle", "operator"),
            choices=("conveyor", "vehicles", "operators"),
        ),
    ]
    from_: Annotated[str, Column(Holds.NAME, "Where the way begins.", FACILITY)]
    to: Annotated[str, Column(Holds.NAME, "Where it ends.", FACILITY)]
    time: Annotated[float, Column(Holds.DURATION, "How long it takes.")]


@dataclass(frozen=True, slots=True, kw_only=True)
class Shift:
    """The weekly hours in which each calendar is open."""

    calendar: Annotated[str, Column(Holds.NAME, "The calendar's name.")]
    days: Annotated[tuple[int, ...], Column(Holds.DAYS, "Days it begins on: Mon-Fri, Sat Sun.")]
    start: Annotated[int, Column(Holds.TIME_OF_DAY, "When it begins.")]
    end: Annotated[
        int, Column(Holds.TIME_OF_DAY, "When it ends: the next day, unless after the start.")
    ]


@dataclass(frozen=True, slots=True, kw_only=True)
class Downtime:
    """Holidays, maintenance and breakdowns."""

    resource: Annotated[
        str | None,
        Column(
            Holds.NAME,
            "A facility, group, vehicle, operator or calendar. Blank closes the plant.",
            ("facility", "group", "vehicle", "operator", "calendar"),
        ),
    ] = None
    start: Annotated[Instant, Column(Holds.INSTANT, "When it closes.")]
    end: Annotated[Instant, Column(Holds.INSTANT, "When it opens again.")]


@dataclass(frozen=True, slots=True, kw_only=True)
class Order:
    """The lots to make."""

    order: Annotated[str, Column(Holds.NAME, "Its name or number.")]
    part: Annotated[str, Column(Holds.NAME, "The part to make.", PART)]
    quantity: Annotated[int, Column(Holds.COUNT, "How many pieces.")] = 1
    release: Annotated[Instant | None, Column(Holds.INSTANT, "When work may begin.")] = None
    due: Annotated[
        Instant | None, Column(Holds.DEADLINE, "When it is due. A bare date is that day's end.")
    ] = None
    weight: Annotated[float, Column(Holds.AMOUNT, "How much its lateness counts.")] = 1.0
    route: Annotated[str | None, Column(Holds.NAME, "Its route. Blank is the part's first.")] = None
    transfer_batch: Annotated[
        int | None, Column(Holds.COUNT, "Pieces that move together. Blank is the whole lot.")
    ] = None
    for_order: Annotated[
        str | None, Column(Holds.NAME, "The order that it makes a component for.", later=True)
    ] = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Progress:
    """What the shop floor has reported. Quantities are totals."""

    # No references: a report about something unknown is a warning, and must not stop a plan.
    order: Annotated[str, Column(Holds.NAME, "The order.")]
    step: Annotated[int, Column(Holds.WHOLE, "Its step.")]
    facility: Annotated[str | None, Column(Holds.NAME, "Where the work is or was done.")] = None
    started: Annotated[Instant | None, Column(Holds.INSTANT, "When the step began.")] = None
    finished: Annotated[Instant | None, Column(Holds.INSTANT, "When the step ended.")] = None
    quantity_done: Annotated[int | None, Column(Holds.WHOLE, "Pieces done so far.")] = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Demand:
    """Volumes for layouts. Without it, the orders' quantities count."""

    part: Annotated[str, Column(Holds.NAME, "The part.", PART)]
    quantity: Annotated[float, Column(Holds.AMOUNT, "How many in a period.")]
    forecast: ForecastName = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Forecast:
    """Possible futures for a layout."""

    forecast: Annotated[str, Column(Holds.NAME, "Its name.")]
    probability: Annotated[float, Column(Holds.AMOUNT, "Together they add up to 1.")]


@dataclass(frozen=True, slots=True, kw_only=True)
class Flow:
    """Traffic between facilities; repeated pairs add up. Without it, routings and demand count."""

    from_: Annotated[str, Column(Holds.NAME, "Where it leaves.", FACILITY)]
    to: Annotated[str, Column(Holds.NAME, "Where it arrives.", FACILITY)]
    amount: Annotated[float, Column(Holds.AMOUNT, "How much, or a closeness rating.")]
    cost: Annotated[float, Column(Holds.AMOUNT, "Multiplies the amount.")] = 1.0
    forecast: ForecastName = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Location:
    """The slots of the assign and loop problems."""

    location: Annotated[str, Column(Holds.NAME, "Its name.")]
    x: Annotated[float | None, Column(Holds.NUMBER, "Where it is.")] = None
    y: Annotated[float | None, Column(Holds.NUMBER, "Where it is.")] = None
    position: Annotated[float | None, Column(Holds.AMOUNT, "How far along the loop it is.")] = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Distance:
    """Distances between locations in place of x and y, one way for each row."""

    from_: Annotated[str, Column(Holds.NAME, "Where the way begins.", ("location",))]
    to: Annotated[str, Column(Holds.NAME, "Where it ends.", ("location",))]
    distance: Annotated[float, Column(Holds.AMOUNT, "How far it is.")]


@dataclass(frozen=True, slots=True, kw_only=True)
class FloorArea:
    """The shape of the floor. Later rows override earlier ones."""

    blocks: Annotated[str, Column(Holds.BLOCKS, "Ranges as in a spreadsheet: A1:J8 K2.")]
    use: Annotated[
        str, Column(Holds.CHOICE, "What they are.", choices=("floor", "blocked", "aisle"))
    ]


@dataclass(frozen=True, slots=True, kw_only=True)
class Site:
    """The only places on the floor where a facility may stand. One row fixes it."""

    facility: Annotated[str, Column(Holds.NAME, "The facility.", FACILITY)]
    blocks: Annotated[str, Column(Holds.BLOCKS, "The blocks it would cover.")]
    point: Annotated[str | None, Column(Holds.BLOCK, "Its reference block there.")] = None
    cost: Annotated[float, Column(Holds.AMOUNT, "The cost of placing it there.")] = 0.0


SETTINGS = columns_of(Settings)

TABLES = {
    table.name: table
    for table in (
        Table("facilities", Facility, ("facility",)),
        Table("parts", Part, ("part",)),
        Table("routings", Routing, ("part", "route", "step", "facility")),
        Table("setups", Setup, ("facility", "from", "to"), chart="time"),
        Table("vehicles", Vehicle, ("vehicle",)),
        Table("hauls", Haul, ("vehicle", "part", "from", "to")),
        Table("operators", Operator, ("operator",)),
        Table("skills", Skill, ("operator", "resource")),
        Table("travel", Travel, ("mover", "from", "to"), chart="time"),
        Table("shifts", Shift, ("calendar", "days", "start", "end")),
        Table("downtime", Downtime, ("resource", "start", "end")),
        Table("orders", Order, ("order",)),
        Table("progress", Progress, ("order", "step")),
        Table("components", Component, ("part", "component", "step"), repeats=True, later=True),
        Table("stock", Stock, ("part", "available"), repeats=True, later=True),
        Table("demand", Demand, ("part", "forecast")),
        Table("forecasts", Forecast, ("forecast",)),
        Table("flows", Flow, ("from", "to", "forecast"), repeats=True, chart="amount"),
        Table("locations", Location, ("location",)),
        Table("distances", Distance, ("from", "to"), chart="distance"),
        Table("floor", FloorArea, ("blocks", "use")),
        Table("sites", Site, ("facility", "blocks", "point", "cost")),
    )
}
