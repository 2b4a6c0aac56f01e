// Draws the visible part of the chart. Tasks closer than a pixel merge into one bar, so a frame
// costs about the same however large the plan is.

const AXIS_HEIGHT = 42;
const TICK_SPACING = 58;
const FONT = "12px system-ui, sans-serif";
const INK = "#1a2330";
const MUTED = "#566274";
const CLOSED = "#e9ecf1";
const LATE = "#b42318";
const ACCENT = "#1d5bbf";
// Light enough for dark text. They only tell neighbours apart: no meaning rests on a colour.
const ORDER_COLOURS =
  "#9dc3ee #f5cb8b #9bd8c0 #cdb8ec #e9df8e #93d3e6 #efb9d2 #bdd999 #b4bdf2 #dcc3a6".split(" ");

class Painter {
  constructor(canvas, chart) {
    this.canvas = canvas;
    this.chart = chart;
    this.pen = canvas.getContext("2d");
    this.patterns = {
      setup: this.pattern((pen) => pen.stroke(new Path2D("M-1 7L7-1M-1 1L1-1M5 7L7 5"))),
      blocked: this.pattern((pen) => pen.fill(new Path2D("M0 0h2v2h-2zM3 3h2v2h-2z"))),
    };
  }

  pattern(draw) {
    const tile = Object.assign(document.createElement("canvas"), { width: 6, height: 6 });
    const pen = tile.getContext("2d");
    pen.strokeStyle = pen.fillStyle = "#1a2330a0";
    draw(pen);
    return this.pen.createPattern(tile, "repeat");
  }

  textWidth(text) {
    this.pen.font = `600 ${FONT}`;
    return this.pen.measureText(text).width;
  }

  paint(width, height, scrolled) {
    const { pen, chart, canvas } = this;
    const [across, down] = [width, height].map((size) => Math.round(size * devicePixelRatio));
    // Setting a size makes a new bitmap, even if it is the same size.
    if (canvas.width !== across) canvas.width = across;
    if (canvas.height !== down) canvas.height = down;
    canvas.style.height = `${height}px`;
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.textBaseline = "middle";
    pen.font = FONT;
    Object.assign(this, { width, height, shift: AXIS_HEIGHT - Math.round(scrolled) });
    const rows = chart.rows.filter(
      (row) => row.top + row.height > scrolled && row.top + this.shift < height,
    );
    const ticks = chart.clock.ticks(chart.from, chart.to, TICK_SPACING / chart.scale);
    this.box(0, 0, width, height, "#fff");
    for (const row of rows) this.ground(row);
    for (const { time } of ticks.minor) this.box(chart.x(time), 0, 1, height, "#1a233010");
    for (const { time } of ticks.major) this.box(chart.x(time), 0, 1, height, "#1a233030");
    for (const row of rows) this.row(row);
    if (chart.data.now > chart.data.span[0]) this.marker(chart.data.now, "Now", ACCENT);
    if (chart.selected) this.path(chart.selected);
    this.names(rows);
    this.axis(ticks);
  }

  box(x, y, width, height, fill) {
    this.pen.fillStyle = fill;
    this.pen.fillRect(Math.round(x), y, width, height);
  }

  /** A box between two x, cut to the canvas and at least a pixel wide. */
  band(left, right, y, height, fill) {
    if (right < 0 || left > this.width) return;
    const [from, to] = [Math.max(left, 0), Math.min(right, this.width)].map(Math.round);
    this.box(from, y, Math.max(to - from, 1), height, fill);
  }

  text(text, x, y, fill) {
    this.pen.fillStyle = fill;
    this.pen.fillText(text, Math.round(x), Math.round(y));
  }

  ground({ closed, top, height }) {
    const { chart } = this;
    // Nothing can be done before the plan begins.
    this.band(0, chart.x(chart.data.span[0]), top + this.shift, height, CLOSED);
    for (let at = 0; at < closed.length; at += 2) {
      this.band(chart.x(closed[at]), chart.x(closed[at + 1]), top + this.shift, height, CLOSED);
    }
    this.box(0, top + height + this.shift - 1, this.width, 1, "#dfe4ea");
  }

  row(row) {
    const { chart, pen } = this;
    if (row.order) this.life(row);
    for (const lane of row.lanes) {
      let bar = null;
      for (const task of lane.tasks) {
        if (task.start > chart.to) break;
        if (task.end < chart.from) continue;
        const [left, right] = [chart.x(task.start), chart.x(task.end)];
        if (bar && left - bar.right < 1 && this.joins(bar, task, right)) {
          bar.right = Math.max(bar.right, right);
        } else {
          if (bar) this.bar(bar, row, lane);
          bar = { task, left, right, handling: [] };
        }
        if (right - left >= 2 && task.look === "work" && !["run", "haul"].includes(task.activity)) {
          bar.handling.push([left, right]);
        }
      }
      if (bar) this.bar(bar, row, lane);
    }
    pen.globalAlpha = 1;
    if (row.order?.due != null) this.diamond(row.order.due, row.top + row.height / 2 + this.shift);
  }

  /** Whether a task is more of the same bar, or too thin to show beside it. */
  joins({ task: first, left }, task, right) {
    if (first.order === task.order && first.step === task.step) {
      if (first.look === task.look) return true;
    }
    return right - left < 2 && this.chart.stands(first.order) === this.chart.stands(task.order);
  }

  bar({ task, left, right, handling }, row, { top, height }) {
    const { pen, chart } = this;
    const { order, look } = task;
    const y = top + this.shift;
    const end = right - left > 3 ? right - 1 : right;
    pen.globalAlpha = chart.stands(order) ? 1 : 0.3;
    const thin = height === LANE_HEIGHT.trips;
    const colour = thin ? "#8793a5" : ORDER_COLOURS[order.index % ORDER_COLOURS.length];
    this.band(left, end, y, height, look === "blocked" ? "#fff" : colour);
    if (look !== "work") this.band(left, end, y, height, this.patterns[look]);
    for (const [from, to] of handling) this.band(from, Math.min(to, end), y, height, "#1a233026");
    if (order.late && !row.order) this.band(left, end, y + height - 4, 4, LATE);
    if (order === chart.selected && !row.order) {
      for (const edge of [y - 1, y + height - 1]) this.band(left, end, edge, 2, INK);
    }
    if (look !== "work" || thin) return;
    const from = Math.max(left, chart.margin) + 3;
    const room = Math.min(end, this.width) - from - 2;
    const label = row.order ? this.fit(task.machine, room) : this.orderLabel(order, room);
    if (label) this.text(label, from, y + height / 2 + 1, INK);
  }

  /** As much of the order as fits. Order numbers differ at the end, so the end is kept. */
  orderLabel({ name, part, late }, room) {
    if (room < 14) return "";
    const mark = late ? "! " : "";
    const tail = name.match(/\d+$/)?.[0] ?? name;
    const labels = [`${mark}${name} · ${part}`, mark + name, mark + tail, tail];
    return labels.find((label) => this.pen.measureText(label).width <= room);
  }

  fit(text, room) {
    const width = room < 24 ? Infinity : this.pen.measureText(text).width;
    if (width <= room) return text;
    const kept = Math.floor((text.length * room) / width) - 2;
    return kept < 3 ? "" : `${text.slice(0, kept)}…`;
  }

  /** A line from release to completion, thick from the due date on. */
  life({ order, top, height }) {
    const { chart } = this;
    const middle = Math.round(top + height / 2 + this.shift);
    this.band(chart.x(order.release), chart.x(order.end), middle, 1, "#8793a5");
    if (order.late) {
      this.band(chart.x(order.due), chart.x(order.end), top + height + this.shift - 5, 4, LATE);
    }
  }

  diamond(time, y) {
    this.pen.fillStyle = INK;
    this.pen.fill(new Path2D(`M${this.chart.x(time)} ${y - 6}l5 6l-5 6l-5-6z`));
  }

  marker(time, label, colour) {
    const x = this.chart.x(time);
    for (let y = AXIS_HEIGHT; y < this.height; y += 8) this.box(x, y, 1, 5, colour);
    const width = this.pen.measureText(label).width + 8;
    const left = x + width > this.width && x <= this.width ? x - width : x;
    this.box(left, this.height - 16, width, 16, colour);
    this.text(label, left + 4, this.height - 8, "#fff");
  }

  /** The selected order's way from row to row, with its components', and its dates. */
  path(order) {
    const { pen, chart } = this;
    pen.strokeStyle = INK;
    pen.lineWidth = 1.25;
    pen.beginPath();
    for (const [before, after] of chart.links) {
      const [from, to] = [chart.x(before.end), chart.x(after.start)];
      const downwards = before.row.top <= after.row.top;
      pen.moveTo(from, this.edge(before, downwards));
      pen.lineTo(to, this.edge(after, before.row.top >= after.row.top));
    }
    pen.stroke();
    for (const supply of chart.supplies) (supply.from ? this.arrow : this.delivery).call(this, supply);
    this.marker(order.release, "Release", MUTED);
    if (order.due != null) this.marker(order.due, "Due", order.late ? LATE : INK);
  }

  /** From the end of a component's order to the step that needs it. */
  arrow({ from, to }) {
    const { pen, chart } = this;
    const [x, y] = [chart.x(from.last), this.edge(from, from.row.top <= to.row.top)];
    const [tipX, tipY] = [chart.x(to.start), this.edge(to, from.row.top >= to.row.top)];
    pen.save();
    pen.strokeStyle = pen.fillStyle = ACCENT;
    pen.lineWidth = 1.5;
    pen.setLineDash([5, 3]);
    pen.stroke(new Path2D(`M${x} ${y}L${tipX} ${tipY}`));
    pen.translate(tipX, tipY);
    pen.rotate(Math.atan2(tipY - y, tipX - x));
    pen.fill(new Path2D("M1 0l-9 4v-8z"));
    pen.restore();
  }

  /** Material that comes in, above the step that needs it. It is named if there is room. */
  delivery({ ready, component, to }) {
    const { pen, chart } = this;
    const [x, y] = [chart.x(ready), this.edge(to, false)];
    this.band(x, chart.x(to.start), y - 3, 1, ACCENT);
    pen.fillStyle = ACCENT;
    pen.fill(new Path2D(`M${x} ${y + 4}l-5-8h10z`));
    const width = pen.measureText(component).width + 8;
    const covers = (task) =>
      chart.stands(task.order) && chart.x(task.start) < x - 4 && chart.x(task.end) > x - width;
    const isLast = chart.supplies.findLast((each) => each.to === to && !each.from).ready === ready;
    if (!isLast || to.lane.tasks.some(covers)) return;
    this.box(x - width, y + 4, width - 2, 15, "#fff");
    this.text(component, x - width + 3, y + 12, ACCENT);
  }

  /** The top or bottom edge of a step's bars, where a line crosses no label. */
  edge({ lane }, bottom) {
    return lane.top + (bottom ? lane.height : 0) + this.shift;
  }

  names(rows) {
    const { margin, selected } = this.chart;
    this.box(0, 0, margin, this.height, "#f7f8fa");
    this.pen.font = `600 ${FONT}`;
    for (const { name, order, top, height } of rows) {
      const y = top + this.shift;
      if (order && order === selected) this.box(0, y, margin, height, "#dbe7f9");
      const label = this.fit(order?.late ? `! ${name}` : name, margin - 16);
      this.text(label, 10, y + height / 2, order?.late ? LATE : INK);
      this.box(0, y + height - 1, margin, 1, "#dfe4ea");
    }
    this.box(margin - 1, 0, 1, this.height, "#c9d0da");
  }

  axis({ minor, major }) {
    const { pen, chart } = this;
    this.box(0, 0, this.width, AXIS_HEIGHT, "#f7f8fa");
    this.box(0, AXIS_HEIGHT - 1, this.width, 1, "#c9d0da");
    major.forEach(({ time, label }, index) => {
      const x = chart.x(time);
      const room = chart.x(major[index + 1]?.time ?? chart.to) - x - 8;
      const forms = [label, label.replace(/ \d{4}$/, "")];
      this.box(x - 1, 0, 1, AXIS_HEIGHT / 2, "#c9d0da");
      this.text(forms.find((form) => pen.measureText(form).width <= room) ?? "", x + 5, 12, INK);
    });
    pen.font = FONT;
    for (const { time, label } of minor) {
      this.box(chart.x(time), AXIS_HEIGHT - 18, 1, 17, "#c9d0da");
      const x = chart.x(time) + 4;
      if (x + pen.measureText(label).width <= this.width) this.text(label, x, AXIS_HEIGHT - 10, MUTED);
    }
  }
}
