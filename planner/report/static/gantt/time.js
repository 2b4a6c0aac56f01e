// The plant's time. An instant is a number of time units from time zero. A "wall" time is the
// plant's clock face as if it were UTC, so the browser's own zone never enters.

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
const A_MONDAY = 4 * DAY;
const WEEKDAYS = "Sun Mon Tue Wed Thu Fri Sat".split(" ");
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const TICK_STEPS = [
  ...[1, 5, 15, 30].map((seconds) => seconds * SECOND),
  ...[1, 5, 15, 30].map((minutes) => minutes * MINUTE),
  ...[1, 2, 3, 6, 12].map((hours) => hours * HOUR),
  ...[1, 7, 14, 28, 91, 364].map((days) => days * DAY),
];

const plainNumber = (value) => value.toLocaleString("en-US", { maximumFractionDigits: 4 });

/** Time for a plant with no start: plain numbers. */
class PlainClock {
  constructor({ unit, unitName }) {
    this.unit = unit;
    this.unitName = unitName;
  }

  instant(time) {
    return plainNumber(time);
  }

  duration(length) {
    return `${plainNumber(length)} ${this.unitName}`;
  }

  /** The axis's two lines of marks between two instants, at least `least` apart. */
  ticks(from, to, least) {
    const power = 10 ** Math.floor(Math.log10(least));
    const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => size >= least);
    const minor = [];
    for (let count = Math.ceil(from / step); count * step <= to; count++) {
      minor.push({ time: count * step, label: plainNumber(count * step + 0) });
    }
    return { minor, major: [{ time: from, label: `Time in ${this.unitName}` }] };
  }
}

/** Time for a plant with dates. */
class WallClock extends PlainClock {
  constructor(settings) {
    super(settings);
    this.offsets = settings.offsets;
  }

  wall(time) {
    const elapsed = Math.round(time * this.unit);
    const [, offset] = this.offsets.findLast(([since]) => since <= elapsed) ?? this.offsets[0];
    return elapsed + offset;
  }

  instant(time) {
    const wall = this.wall(time);
    return `${dayOf(wall)} ${timeOf(wall)}`;
  }

  duration(length) {
    const seconds = Math.round((length * this.unit) / SECOND);
    const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
    const parts = [[hours, "h"], [minutes, "min"], [seconds % 60, "s"]].filter(([count]) => count);
    return parts.map((part) => part.join(" ")).join(" ") || super.duration(length);
  }

  ticks(from, to, least) {
    const step = TICK_STEPS.find((size) => size >= least * this.unit) ?? least * this.unit;
    const withinDays = step < DAY;
    const minorLabel = withinDays ? timeOf : step === DAY ? weekdayOf : dateOf;
    const majorLabel = withinDays ? (wall) => `${dayOf(wall)} ${yearOf(wall)}` : monthOf;
    const first = { time: from, label: majorLabel(this.wall(from)) };
    const changes = this.marks(from, to, DAY, majorLabel).filter(
      (mark, index, marks) => mark.label !== (marks[index - 1] ?? first).label,
    );
    return { minor: this.marks(from, to, step, minorLabel), major: [first, ...changes] };
  }

  /** The instants at which the wall clock shows a multiple of the step, clock changes included. */
  marks(from, to, step, label) {
    const marks = [];
    this.offsets.forEach(([since, offset], index) => {
      const begin = Math.max(from * this.unit, since) + offset;
      const end = Math.min(to * this.unit, this.offsets[index + 1]?.[0] ?? Infinity) + offset;
      let wall = Math.ceil((begin - A_MONDAY) / step) * step + A_MONDAY;
      for (; wall < end; wall += step) {
        marks.push({ time: (wall - offset) / this.unit, label: label(wall) });
      }
    });
    return marks;
  }
}

const yearOf = (wall) => new Date(wall).getUTCFullYear();
const monthOf = (wall) => `${MONTHS[new Date(wall).getUTCMonth()]} ${yearOf(wall)}`;
const dateOf = (wall) => `${new Date(wall).getUTCDate()} ${MONTHS[new Date(wall).getUTCMonth()]}`;
const dayOf = (wall) => `${WEEKDAYS[new Date(wall).getUTCDay()]} ${dateOf(wall)}`;
const weekdayOf = (wall) => dayOf(wall).replace(/ \w+$/, "");
const timeOf = (wall) => new Date(wall).toISOString().slice(11, wall % MINUTE ? 19 : 16);
