// The chart's state. Its markup is in templates/report/gantt.html. Names from the
// plant reach the page only through the canvas and textContent.

const ACTIVITY_NAMES = {
  setup: "Set-up",
  load: "Load",
  run: "Run",
  unload: "Unload",
  pickup: "Pick-up",
  haul: "Haul",
  dropoff: "Drop-off",
  blocked: "Blocked",
};
const ZOOM_STEP = 1.6;
const CLICK_SLACK = 4;
const MARKER_ROOM = 18;

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

function element(tag, textContent, className = "") {
  return Object.assign(document.createElement(tag), { textContent, className });
}

class Chart {
  constructor(root) {
    this.root = root;
    this.part = (name) => root.querySelector(`.gantt-${name}`);
    this.data = JSON.parse(this.part("data").textContent);
    this.data.orders.forEach((order, index) => (order.index = index));
    readSupplies(this.data);
    this.clock = new (this.data.clock.offsets ? WallClock : PlainClock)(this.data.clock);
    this.tasks = readTasks(this.data);
    this.scroller = this.part("scroller");
    this.painter = new Painter(this.part("canvas"), this);
    this.rowsByKind = {};
    this.selected = null;
    this.fit();
    this.arrange();
    new ResizeObserver(() => this.redraw()).observe(this.scroller);
    this.scroller.addEventListener("scroll", () => this.redraw());
  }

  x(time) {
    return this.margin + (time - this.from) * this.scale;
  }

  time(x) {
    return this.from + (x - this.margin) / this.scale;
  }

  /** Whether an order stands out, or is faded by the selection or the search. */
  stands(order) {
    return (this.selected ? this.family : this.found).has(order);
  }

  /** Chooses the rows, from the kind, the search and the late-orders box. */
  arrange() {
    const { data, tasks } = this;
    const kind = this.root.querySelector(".gantt-kinds :checked").value;
    this.rowsByKind[kind] ??=
      kind === "order" ? orderRows(data, tasks) : resourceRows(data, tasks, kind);
    const query = this.part("search").value.trim().toLowerCase();
    const matches = (text) => text.toLowerCase().includes(query);
    const shown = data.orders.filter((order) => order.late || !this.part("late")?.checked);
    const orders = shown.filter((order) => matches(order.name) || matches(order.part));
    const all = this.rowsByKind[kind];
    const named = kind === "order" || !query ? [] : all.filter((row) => matches(row.name));
    // A search finds orders, or else rows, unless it is a row's whole name.
    const byRow = orders.length ? named.some((row) => row.name.toLowerCase() === query) : named[0];
    this.found = new Set(byRow ? shown : orders);
    this.rows = byRow ? named : all.filter((row) => !row.order || this.found.has(row.order));
    const [count, noun] = byRow ? [named.length, kind] : [orders.length, "order"];
    this.part("count").textContent = `${count} ${noun}${count === 1 ? "" : "s"}`;
    const widths = all.map((row) => this.painter.textWidth(row.name));
    this.widestName = widths.reduce((most, width) => Math.max(most, width), 0);
    this.part("sheet").style.height = `${AXIS_HEIGHT + stack(this.rows) + MARKER_ROOM}px`;
    this.select(this.selected);
  }

  select(order) {
    this.selected = order;
    this.family = familyOf(order);
    const ways = waysOf(this.family, this.rows);
    this.links = [...ways.values()].flatMap((way) =>
      way.slice(1).map((after, at) => [way[at], after]).filter(([{ row }]) => !row.order),
    );
    this.supplies = supplyLinks(ways);
    this.part("why").hidden = !order;
    if (order) describe(order, this.part);
    this.redraw();
  }

  /** Selects an order and brings it into view. */
  reveal(order) {
    if (!order) return;
    this.select(order);
    const starts = this.supplies.map(({ from, ready }) => from?.start ?? ready);
    const begin = starts.reduce((one, other) => Math.min(one, other), order.release);
    const margin = (order.end - begin) / 20;
    if (begin < this.from || order.end > this.to) this.show(begin - margin, order.end + margin);
    const row = this.rows.find((each) => each.order === order);
    if (row) this.scroller.scrollTop = row.top - this.scroller.clientHeight / 3;
  }

  /** Moves the selection along the orders that the search has found. */
  step(by) {
    const orders = [...this.found];
    const at = orders.indexOf(this.selected);
    this.reveal(orders.at(at < 0 ? Math.min(by, 0) : (at + by) % orders.length));
  }

  fit() {
    const [begin, end] = this.data.span;
    this.length = end - begin || 1;
    this.show(begin, begin + this.length * 1.02);
  }

  show(from, to) {
    const length = this.bounded(to - from);
    const [begin, end] = this.data.span;
    this.from = clamp(from, begin - length / 2, end - length / 2);
    this.to = this.from + length;
    this.redraw();
  }

  bounded(length) {
    return clamp(length, Math.min(this.length, (10 * SECOND) / this.clock.unit), this.length * 1.5);
  }

  zoom(factor, about = (this.from + this.to) / 2) {
    const length = this.bounded((this.to - this.from) / factor);
    const from = about - ((about - this.from) * length) / (this.to - this.from);
    this.show(from, from + length);
  }

  pan(pixels) {
    this.show(this.from + pixels / this.scale, this.to + pixels / this.scale);
  }

  redraw() {
    this.part("tip").hidden = true;
    this.frame ??= requestAnimationFrame(() => this.draw());
  }

  draw() {
    const { clientWidth, clientHeight, scrollTop } = this.scroller;
    this.frame = null;
    if (!clientWidth) return;
    this.margin = Math.round(clamp(this.widestName + 32, 64, Math.min(260, clientWidth / 3)));
    this.scale = (clientWidth - this.margin) / (this.to - this.from);
    this.painter.paint(clientWidth, clientHeight, scrollTop);
    const [from, to] = [this.from, this.to].map((time) => this.clock.instant(this.round(time)));
    this.part("range").textContent = `${from} to ${to}`;
  }

  /** An instant to the precision that the zoom can show. */
  round(time) {
    const fine = 10 ** Math.floor(Math.log10(1 / this.scale));
    const minute = MINUTE / this.clock.unit;
    const grain = this.data.clock.offsets && this.to - this.from > 10 * minute ? minute : fine;
    return Math.round(time / grain) * grain + 0;
  }

  /** The row and the task at a point of the canvas. */
  hit(x, y) {
    const down = y - AXIS_HEIGHT + this.scroller.scrollTop;
    const row = y < AXIS_HEIGHT ? null : this.rows.find((each) => down < each.top + each.height);
    if (!row || x < this.margin) return { row };
    const lane = row.lanes.findLast((each) => each.top <= down) ?? row.lanes[0];
    const near = (slack) => (task) =>
      this.x(task.start) - slack <= x && x <= this.x(task.end) + slack;
    return { row, task: lane.tasks.find(near(0)) ?? lane.tasks.find(near(CLICK_SLACK)) };
  }

  tip(x, y) {
    const { row, task } = this.hit(x, y);
    const tip = this.part("tip");
    const order = task?.order ?? row?.order;
    const lines = task ? taskLines(task, this.clock) : order ? [order.dates] : [];
    this.part("canvas").classList.toggle("gantt-pointing", Boolean(order));
    tip.hidden = !order;
    if (!order) return;
    tip.replaceChildren(
      element("strong", `${order.name}, ${order.part}`),
      ...lines.map((line) => element("div", line)),
      element("div", order.late, "gantt-alarm"),
    );
    const { clientWidth, clientHeight } = this.scroller;
    const below = y + 18 + tip.offsetHeight < clientHeight;
    tip.style.left = `${clamp(x + 12, 0, clientWidth - tip.offsetWidth)}px`;
    tip.style.top = `${below ? y + 18 : y - tip.offsetHeight - 10}px`;
  }
}

function taskLines(task, clock) {
  const place = task.trip ? `${task.from} → ${task.machine}` : task.machine;
  const step = task.step < 0 ? "To the store" : `Step ${task.step}`;
  const batch = task.batch < 0 ? "" : `batch ${task.batch}`;
  return [
    `${ACTIVITY_NAMES[task.activity]}: ${place}`,
    [step, batch, task.vehicle, task.operator].filter(Boolean).join(", "),
    `${clock.instant(task.start)} to ${clock.instant(task.end)}`,
    clock.duration(task.end - task.start),
  ];
}

/** An order with those that make its components, and those that it goes into, at any level. */
function familyOf(order) {
  const reached = (next) => {
    const orders = new Set(order ? [order] : []);
    for (const each of orders) next(each).forEach((other) => orders.add(other));
    return orders;
  };
  const suppliers = (each) => each.supplies.flatMap(({ supplier }) => supplier ?? []);
  return new Set([...reached(suppliers), ...reached((each) => each.users)]);
}

/** Each order's steps on the rows in turn: as its first batch takes them, and until its last. */
function waysOf(orders, rows) {
  const found = new Map([...orders].map((order) => [order, new Map()]));
  for (const row of rows) {
    for (const lane of row.lanes) {
      for (const { order, trip, step, batch, start, end } of lane.tasks) {
        const steps = found.get(order);
        if (!steps || trip || batch < 0) continue;
        if (!steps.has(step)) steps.set(step, { step, batch, start, row, lane });
        if (steps.get(step).batch === batch) steps.get(step).end = end;
        steps.get(step).last = end;
      }
    }
  }
  const inTurn = (steps) => [...steps.values()].sort((one, other) => one.step - other.step);
  return new Map([...found].map(([order, steps]) => [order, inTurn(steps)]));
}

/** Each supply with the step that needs it, and the last step of the order that makes it. */
function supplyLinks(ways) {
  return [...ways].flatMap(([order, way]) =>
    order.supplies.flatMap((supply) => {
      const to = way.find(({ step }) => step >= supply.step);
      const from = ways.get(supply.supplier)?.at(-1);
      return to && (from || !supply.supplier) ? { ...supply, from, to } : [];
    }),
  ).sort((one, other) => one.ready - other.ready);
}

/** The causes may arrive after the chart, with the tables. */
function describe(order, part) {
  part("order").textContent = `${order.name}, ${order.part}`;
  part("verdict").textContent = order.late || (order.due == null ? "" : "On time");
  part("verdict").classList.toggle("gantt-alarm", Boolean(order.late));
  part("dates").textContent = order.dates;
  const causes = JSON.parse(document.querySelector(".gantt-causes-data")?.textContent ?? "[]");
  const why = causes[order.index] ?? [];
  const whole = why.reduce((sum, [, , time]) => sum + time, 0);
  const lines = why.map(([label, duration, time, lost]) => {
    const bar = element("span", "", lost ? "gantt-share gantt-lost" : "gantt-share");
    bar.style.width = `${(100 * time) / whole}%`;
    const line = element("tr", "");
    const percent = `${Math.round((100 * time) / whole)}%`;
    line.append(element("th", label), element("td", duration), element("td", percent));
    line.appendChild(element("td", "")).append(bar);
    return line;
  });
  part("causes").replaceChildren(...lines);
}
