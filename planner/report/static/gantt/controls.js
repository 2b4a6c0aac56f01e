// The mouse, the fingers and the keys that move the chart.

/** Dragging pans, two fingers zoom, and a press that does not move selects. */
function listenToPointers(chart) {
  const canvas = chart.part("canvas");
  const pressed = new Map();
  let travelled = 0;
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    canvas.setPointerCapture(event.pointerId);
    travelled = pressed.size ? Infinity : 0;
    pressed.set(event.pointerId, { x: event.offsetX, y: event.clientY });
  });
  canvas.addEventListener("pointermove", (event) => {
    const last = pressed.get(event.pointerId);
    if (!last) return chart.tip(event.offsetX, event.offsetY);
    const next = { x: event.offsetX, y: event.clientY };
    const other = [...pressed.values()].find((point) => point !== last);
    const spread = ({ x }) => Math.max(Math.abs(x - other.x), 20);
    travelled += Math.abs(next.x - last.x) + Math.abs(next.y - last.y);
    if (other) chart.zoom(spread(next) / spread(last), chart.time(other.x));
    else chart.pan(last.x - next.x);
    if (event.pointerType === "mouse") chart.scroller.scrollTop += last.y - next.y;
    pressed.set(event.pointerId, next);
  });
  canvas.addEventListener("pointerup", (event) => {
    if (!pressed.delete(event.pointerId) || travelled > CLICK_SLACK) return;
    const { row, task } = chart.hit(event.offsetX, event.offsetY);
    chart.select(task?.order ?? row?.order ?? null);
    chart.tip(event.offsetX, event.offsetY);
  });
  canvas.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
  canvas.addEventListener("mouseleave", () => (chart.part("tip").hidden = true));
  canvas.addEventListener("dblclick", (event) => chart.zoom(3, chart.time(event.offsetX)));
  canvas.addEventListener("wheel", (event) => turnWheel(chart, event), { passive: false });
}

/** A plain turn is left to scroll the rows and the page. A touchpad's pinch comes with Ctrl. */
function turnWheel(chart, event) {
  const { deltaX, deltaY } = event;
  if (event.ctrlKey || event.metaKey) {
    chart.zoom(Math.exp(-clamp(deltaY, -40, 40) / 100), chart.time(event.offsetX));
  } else if (event.shiftKey || Math.abs(deltaX) > Math.abs(deltaY)) {
    chart.pan(deltaX || deltaY);
  } else {
    return;
  }
  event.preventDefault();
}

function listenToControls(chart) {
  const pane = () => chart.scroller.clientWidth / 5;
  // Buttons name their key in data-key, so each command is here once.
  const commands = {
    "+": () => chart.zoom(ZOOM_STEP),
    "=": () => chart.zoom(ZOOM_STEP),
    "-": () => chart.zoom(1 / ZOOM_STEP),
    0: () => chart.fit(),
    ArrowLeft: () => chart.pan(-pane()),
    ArrowRight: () => chart.pan(pane()),
    n: () => chart.step(1),
    p: () => chart.step(-1),
    Escape: () => chart.select(null),
  };
  chart.scroller.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || !commands[event.key]) return;
    event.preventDefault();
    commands[event.key]();
  });
  for (const button of chart.root.querySelectorAll("[data-key]")) {
    button.addEventListener("click", commands[button.dataset.key]);
  }
  chart.part("kinds").addEventListener("change", () => chart.arrange());
  for (const filter of [chart.part("search"), chart.part("late")]) {
    filter?.addEventListener("input", () => {
      chart.selected = null;
      chart.arrange();
    });
  }
  chart.part("search").addEventListener("keydown", ({ key }) => key === "Enter" && chart.step(1));
  document.addEventListener("click", (event) => {
    const name = event.target.closest("[data-gantt-order]")?.dataset.ganttOrder;
    if (name === undefined) return;
    chart.reveal(chart.data.orders.find((order) => order.name === name));
    chart.root.scrollIntoView();
    chart.scroller.focus({ preventScroll: true });
  });
}

for (const root of document.querySelectorAll(".gantt")) {
  const chart = new Chart(root);
  listenToPointers(chart);
  listenToControls(chart);
  chart.draw();
  document.addEventListener("filled", () => chart.select(chart.selected));
  addEventListener("beforeprint", () => chart.draw());
}
