// Turns edits of a table's cells into a scenario's changes. The text box is the one record of
// them: the cells show what it says, and it follows the planner from table to table.

"use strict";
{
  const tray = document.querySelector("[data-draft]");
  const box = tray.elements.changes;
  const sheet = document.querySelector("[data-table]");
  const cells = new Map([...sheet.querySelectorAll("div[data-change]")].map((cell) => [cell, cell.textContent]));
  const lines = () => box.value.split("\n").filter((line) => line.trim());

  const show = () => {
    const changes = lines();
    for (const [cell, stored] of cells) {
      const line = changes.findLast((each) => each.startsWith(cell.dataset.change));
      cell.classList.toggle("edited", Boolean(line));
      if (cell !== document.activeElement) cell.textContent = line?.slice(cell.dataset.change.length) ?? stored;
    }
    for (const button of sheet.querySelectorAll("button[data-change]")) {
      const isRemoved = changes.includes(button.dataset.change);
      button.closest("tr").classList.toggle("removed", isRemoved);
      button.textContent = isRemoved ? "Keep" : "Remove";
      button.ariaPressed = isRemoved;
    }
    box.rows = Math.min(Math.max(changes.length, 2), 6);
    sessionStorage.setItem(tray.dataset.draft, box.value);
  };

  const write = (changes) => {
    box.value = changes.join("\n");
    show();
  };

  const record = (cell) => {
    const text = cell.textContent.replace(/\s+/g, " ").trim();
    const others = lines().filter((line) => !line.startsWith(cell.dataset.change));
    write(text === cells.get(cell) ? others : [...others, cell.dataset.change + text]);
  };

  sheet.addEventListener("input", ({ target }) => cells.has(target) && record(target));

  // As in a spreadsheet, typing replaces what a cell holds.
  sheet.addEventListener("focusin", ({ target }) => cells.has(target) && getSelection().selectAllChildren(target));

  sheet.addEventListener("keydown", (event) => {
    const cell = event.target;
    if (!cells.has(cell)) return;
    if (event.key === "Escape") {
      cell.textContent = cells.get(cell);
      record(cell);
    }
    const way = { Enter: "next", ArrowDown: "next", ArrowUp: "previous" }[event.key];
    if (!way) return;
    event.preventDefault();
    cell.closest("tr")[`${way}ElementSibling`]?.cells[cell.parentNode.cellIndex].firstChild.focus();
  });

  sheet.addEventListener("click", ({ target }) => {
    if (!target.matches("button[data-change]")) return;
    const others = lines().filter((line) => line !== target.dataset.change);
    write(others.length < lines().length ? others : [...others, target.dataset.change]);
  });

  sheet.querySelector("[data-new-row]")?.addEventListener("submit", (event) => {
    event.preventDefault();
    const filled = [...new FormData(event.target)].filter(([, text]) => text.trim());
    write([...lines(), [`add ${sheet.dataset.table}`, ...filled.map((pair) => pair.join("="))].join(", ")]);
    event.target.reset();
  });

  box.addEventListener("input", show);
  tray.addEventListener("reset", () => write([]));
  tray.addEventListener("sent", () => write([]));
  box.value = sessionStorage.getItem(tray.dataset.draft) ?? "";
  show();
}
