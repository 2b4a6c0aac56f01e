// Keeps a page up to date while work goes on.
//
// data-live="SECONDS" on an element with an id fetches it anew, for as long as it comes back with
// that attribute; data-reload then reloads the page. data-watch follows one run until it ends.
// data-fill fetches a part of the page that is slow to make.

"use strict";
{
  const WATCH_SECONDS = 0.5;
  const pause = (seconds) => new Promise((done) => setTimeout(done, seconds * 1000));

  /** The response, or null once the page says that what it shows may be old. */
  const ask = async (address) => {
    const response = await fetch(address).catch(() => null);
    if (response?.redirected || response?.status === 401) location.reload();
    document.body.classList.toggle("offline", !response?.ok);
    return response?.ok ? response : null;
  };

  const keepFresh = async (element) => {
    let last = element.outerHTML;
    while (element.dataset.live) {
      await pause(element.dataset.live);
      const text = await (await ask(location.href))?.text();
      const fresh = new DOMParser().parseFromString(text, "text/html").getElementById(element.id);
      // Replacing it would take away the focus and the ticks of somebody who is using it.
      if (!fresh || fresh.outerHTML === last || element.querySelector(":focus-visible, :checked")) continue;
      if ("reload" in element.dataset && !fresh.dataset.live) return location.reload();
      last = fresh.outerHTML;
      element.replaceWith(fresh);
      element = fresh;
    }
  };

  const draw = (root, points) => {
    const values = points.flatMap((point) => [point.objective ?? 0, point.bound ?? 0]);
    const top = values.reduce((most, value) => Math.max(most, value), 0) * 1.1 || 1;
    const width = Math.max(Number(root.dataset.limit), points.at(-1).seconds) || 1;
    for (const path of root.querySelectorAll("[data-line]")) {
      const steps = points
        .filter((point) => point[path.dataset.line] !== null)
        .map((point, index) => {
          const [x, y] = [(100 * point.seconds) / width, 99 - (99 * point[path.dataset.line]) / top];
          return index ? `H${x}V${y}` : `M${x} ${y}h0`;
        });
      path.setAttribute("d", steps.join(""));
    }
  };

  const show = (root, run) => {
    for (const figure of root.querySelectorAll("[data-figure]")) {
      const maximumFractionDigits = figure.dataset.figure === "seconds" ? 0 : 2;
      // A bound of 0 says nothing.
      const value = figure.dataset.figure === "bound" ? run.bound || null : run[figure.dataset.figure];
      figure.textContent = value?.toLocaleString("en", { maximumFractionDigits }) ?? "–";
    }
    const working = run.objective === null ? "Preparing. The first solve after installing takes minutes" : "Searching";
    const isQueued = run.state === "queued";
    root.querySelector("[data-doing]").textContent = isQueued ? "Waiting for a worker" : working;
    document.querySelector("[data-state] .badge").textContent = isQueued ? "Queued" : "Running";
  };

  const watch = async (root) => {
    const points = [];
    for (; ; await pause(WATCH_SECONDS)) {
      const run = await (await ask(root.dataset.watch))?.json();
      if (!run) continue;
      if (run.finished_at) return location.reload();
      show(root, run);
      if (run.seconds === null || run.seconds === points.at(-1)?.seconds) continue;
      points.push(run);
      draw(root, points);
    }
  };

  const fill = async (element) => {
    const response = await ask(element.dataset.fill);
    if (!response) return;
    element.innerHTML = await response.text();
    document.dispatchEvent(new Event("filled"));
  };

  document.querySelectorAll("[data-fill]").forEach(fill);
  document.querySelectorAll("[data-live]").forEach(keepFresh);
  document.querySelectorAll("[data-watch]").forEach(watch);
}
