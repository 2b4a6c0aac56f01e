// Arranges the tasks of planner/report/gantt.py in rows. A row has lanes, one above the other,
// and a lane's tasks are in time order.

const TRIP = new Set(["pickup", "haul", "dropoff"]);
const ROW_PADDING = 4;
const LANE_HEIGHT = { resource: 24, order: 18, trips: 6 };

function readTasks(data) {
  const columns = data.tasks;
  const name = (column, index) => data.names[columns[column][index]];
  const tasks = columns.start.map((start, index) => {
    const activity = data.activities[columns.activity[index]];
    return {
      order: data.orders[columns.order[index]],
      step: columns.step[index],
      batch: columns.batch[index],
      activity,
      // Load, run and unload make one bar, and so do the three parts of a trip.
      look: activity === "setup" || activity === "blocked" ? activity : "work",
      trip: TRIP.has(activity) || columns.vehicle[index] >= 0,
      from: name("from", index),
      machine: name("machine", index),
      vehicle: name("vehicle", index),
      operator: name("operator", index),
      start,
      end: columns.end[index],
    };
  });
  return tasks.sort((one, other) => one.start - other.start);
}

/** Gives each order what it waits for, and the orders that wait for it. */
function readSupplies({ orders, supplies }) {
  for (const order of orders) Object.assign(order, { supplies: [], users: [] });
  for (const [user, step, maker, ready, component] of supplies) {
    orders[user].supplies.push({ step, supplier: orders[maker], ready, component });
    orders[maker]?.users.push(orders[user]);
  }
}

function resourceRows(data, tasks, kind) {
  const rows = new Map();
  data.rows.forEach(([rowKind, calendar], index) => {
    if (rowKind !== kind) return;
    const lanes = [{ tasks: [], height: LANE_HEIGHT.resource }];
    rows.set(data.names[index], { name: data.names[index], closed: data.closed[calendar], lanes });
  });
  for (const task of tasks) {
    if (kind !== "machine" || !task.trip) rows.get(task[kind])?.lanes[0].tasks.push(task);
  }
  return [...rows.values()];
}

function orderRows(data, tasks) {
  const own = new Map(data.orders.map((order) => [order, []]));
  for (const task of tasks) own.get(task.order).push(task);
  const machines = data.rows.filter(([kind]) => kind === "machine");
  const closed = sharedClosedTime(new Set(machines.map(([, calendar]) => data.closed[calendar])));
  return data.orders.map((order) => {
    const trips = own.get(order).filter((task) => task.trip);
    const lanes = stepLanes(own.get(order).filter((task) => !task.trip));
    if (trips.length) lanes.push({ tasks: trips, height: LANE_HEIGHT.trips });
    return { name: order.name, order, closed, lanes };
  });
}

/** A lot in transfer batches is on several machines at once, so its steps may need lanes. */
function stepLanes(tasks) {
  const steps = new Map();
  for (const task of tasks) {
    if (!steps.has(task.step)) steps.set(task.step, []);
    steps.get(task.step).push(task);
  }
  const lanes = [{ tasks: [], height: LANE_HEIGHT.order }];
  for (const step of steps.values()) {
    const lane = lanes.find((each) => (each.tasks.at(-1)?.end ?? -Infinity) <= step[0].start);
    if (lane) lane.tasks = lane.tasks.concat(step);
    else lanes.push({ tasks: step, height: LANE_HEIGHT.order });
  }
  return lanes;
}

/** The time in which every calendar that ever closes is closed, as start, end, start, end... */
function sharedClosedTime(calendars) {
  const closing = [...calendars].filter((edges) => edges.length);
  const changes = closing.flatMap((edges) => edges.map((time, at) => [time, at % 2 ? -1 : 1]));
  const shared = [];
  let closedNow = 0;
  for (const [time, change] of changes.sort((one, other) => one[0] - other[0])) {
    if (Math.max(closedNow, closedNow + change) === closing.length) shared.push(time);
    closedNow += change;
  }
  return shared;
}

/** Gives each row and lane its top, and returns the height of them all. */
function stack(rows) {
  let top = 0;
  for (const row of rows) {
    row.top = top;
    top += ROW_PADDING;
    for (const lane of row.lanes) {
      lane.top = top;
      top += lane.height + 1;
    }
    top += ROW_PADDING;
    row.height = top - row.top;
  }
  return top;
}
