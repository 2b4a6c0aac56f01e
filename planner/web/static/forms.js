// Sends forms to the REST API.
//
// On a form or its button:  data-api="METHOD /address"; data-fields, if only those are sent
// On a form:                data-confirm, a question; data-then, where to go, with {fields} of the answer
// On a field:               data-as, one of READERS. A blank field is left out.

"use strict";
{
  const lines = (text) => text.split("\n").map((line) => line.trim()).filter(Boolean);
  const pair = (line) => /^([^=]*)=?(.*)$/.exec(line).slice(1).map((part) => part.trim());
  const READERS = {
    lines,
    number: Number,
    json: JSON.parse,
    pairs: (text) => Object.fromEntries(lines(text).map(pair)),
  };

  const bodyOf = (form, only) => {
    const filled = [...form.elements].filter((field) => field.name && field.value.trim());
    const sent = filled.filter((field) => only?.split(" ").includes(field.name) ?? true);
    const read = (field) => (READERS[field.dataset.as ?? field.type] ?? String)(field.value);
    return JSON.stringify(Object.fromEntries(sent.map((field) => [field.name, read(field)])));
  };

  const filledIn = (address, answer) =>
    address.replace(/{(.*?)}/g, (_, path) =>
      encodeURIComponent(path.split(".").reduce((value, name) => value[name], answer)),
    );

  const send = async (form, button) => {
    const { api, fields, then } = { ...form.dataset, ...button?.dataset };
    const [method, address] = api.split(" ");
    const headers = { "Content-Type": "application/json" };
    const response = await fetch(address, { method, headers, body: bodyOf(form, fields) });
    const answer = response.status === 204 ? {} : await response.json();
    if (!response.ok) return answer.error;
    form.dispatchEvent(new Event("sent"));
    if (then) location.assign(filledIn(then, answer));
    else location.reload();
  };

  document.addEventListener("submit", async (event) => {
    const form = event.target;
    if (!form.dataset.api) return;
    event.preventDefault();
    if (form.ariaBusy || (form.dataset.confirm && !confirm(form.dataset.confirm))) return;
    const banner = form.querySelector(".banner") ?? document.querySelector(".page-faults");
    banner.hidden = true;
    form.ariaBusy = "true";
    const unreachable = () => "The server does not answer. Try again in a moment.";
    const error = await send(form, event.submitter).catch(unreachable);
    if (!error) return;
    form.ariaBusy = null;
    Object.assign(banner, { textContent: error, hidden: false });
    banner.classList.add("lines");
    banner.scrollIntoView({ block: "nearest" });
  });

  /** Offers only the methods, objectives and options of the chosen problem. */
  const narrow = (form) => {
    for (const each of form.querySelectorAll("[data-problem]")) {
      each.hidden = each.disabled = each.dataset.problem !== form.elements.problem.value;
    }
    for (const select of form.querySelectorAll("select:has([data-problem])")) {
      if (select.selectedOptions[0].hidden) select.querySelector(":enabled").selected = true;
    }
  };

  const refresh = (form) => {
    narrow(form);
    const compare = form.matches("[data-compare]") && form.querySelector("button");
    if (compare) compare.disabled = form.querySelectorAll(":checked").length < 2;
  };

  document.addEventListener("change", ({ target }) => {
    if (!target.form) return;
    refresh(target.form);
    if (target.matches("[data-submit-on-change] select")) target.form.requestSubmit();
  });

  // The list has the newest run first, but the oldest is the baseline.
  document.addEventListener("formdata", ({ target, formData }) => {
    if (!target.matches("[data-compare]")) return;
    const runs = formData.getAll("run").reverse();
    formData.delete("run");
    for (const run of runs) formData.append("run", run);
  });

  // The back button may bring a page back as it was left, in the middle of sending.
  addEventListener("pageshow", () => {
    for (const form of document.forms) {
      form.ariaBusy = null;
      refresh(form);
    }
  });

  const closeMenus = (but) => {
    for (const menu of document.querySelectorAll(".menu[open]")) menu.open = menu === but;
  };
  document.addEventListener("click", ({ target }) => closeMenus(target.closest("summary")?.parentNode));
  document.addEventListener("keydown", ({ key }) => key === "Escape" && closeMenus());
}
