// The form of a case. The page holds the file's text as it read it, and sends only the fields that differ.

import { $, $$, go, send, tell } from "./pages.js";

const form = $("#form");
let text = JSON.parse(form.dataset.text);
const control = (key) => $$("[data-key]", form).find((each) => each.dataset.key === key);
const filledRows = (table) => $$("tbody tr", table).filter((row) => $$("[data-column]", row).some((cell) => cell.value.trim()));

function values() {
  const found = Object.fromEntries($$("[id][data-key]", form).map((each) => [each.id, each.value]));
  for (const table of $$("[data-rows]")) {
    for (const cell of $$("[data-column]", table)) delete cell.dataset.key;
    found[table.dataset.rows] = filledRows(table).map((row, index) => {
      const cells = { was: row.dataset.was ? Number(row.dataset.was) : null };
      for (const cell of $$("[data-column]", row)) {
        cell.dataset.key = `${table.dataset.rows}.${index}.${cell.dataset.column}`;
        cells[cell.dataset.column] = cell.value;
      }
      return cells;
    });
  }
  return found;
}
let saved = values();
const changes = () => Object.fromEntries(Object.entries(values()).filter(([key, value]) => JSON.stringify(value) !== JSON.stringify(saved[key])));
const isChanged = () => Object.keys(changes()).length > 0;
const ask = (what, more) => send(`${location.pathname}/${what}`, { text, changes: changes(), ...more });

function reveal(key) {
  const found = control(key);
  if (!found) return false;
  if (found.closest("[hidden]")) find(($("#find").value = ""));
  found.closest("details").open = true;
  found.focus();
  found.scrollIntoView({ block: "center" });
  return true;
}

function showMistakes(mistakes) {
  for (const each of $$("[aria-invalid]")) each.removeAttribute("aria-invalid");
  for (const each of $$(".mistake")) each.textContent = "";
  $("#mistakes").hidden = !mistakes.length;
  $("#mistakes").replaceChildren();
  for (let { key, text } of mistakes) {
    const table = $$("[data-rows]").find((each) => key.startsWith(each.dataset.rows));
    const row = table && key.slice(table.dataset.rows.length).match(/^\.(\d+)/);
    text = row ? text.replace(/^\S+ /, "") : text;
    while (key.includes(".") && !control(key)) key = key.replace(/\.[^.]*$/, "");
    const found = control(key);
    const place = row ? `Row ${Number(row[1]) + 1}, ${found?.ariaLabel ?? ""}: ` : "";
    const bare = found ? text.replace(/^[\w.]+: /, "") : text;
    found?.setAttribute("aria-invalid", "true");
    const field = table ?? found?.closest(".field");
    if (field) $(".mistake", field).textContent += `${place}${bare}\n`;
    const line = Object.assign(document.createElement(found ? "a" : "div"), { href: `#${key}` });
    line.textContent = (place || (found ? `${found.labels[0].textContent}: ` : "")) + bare;
    $("#mistakes").append(line);
  }
}

function showAssumed(assumed) {
  for (const each of $$("[id][data-key]", form)) {
    const value = assumed[each.id] ?? each.dataset.default;
    if (each.options) each.options[0].textContent = value && `(${value})`;
    else each.placeholder = value;
  }
}

function markDrawing() {
  for (const label of $$("#drawing text")) label.classList.toggle("focus", label.textContent.startsWith(`${document.activeElement.id} =`));
}

// One request of each kind at a time, and then one more if the form has changed meanwhile.
function follower(what, show) {
  let busy = null;
  let again = false;
  return () => {
    again = true;
    return (busy ??= (async () => {
      try {
        while (again) {
          again = false;
          show(await ask(what));
        }
      } finally {
        busy = null;
      }
    })());
  };
}
let valid = false;
const followRating = follower("rating", (answer) => {
  valid = answer.valid;
  showMistakes(answer.mistakes);
  if (answer.assumed) showAssumed(answer.assumed);
  if (answer.html) $("#rating").innerHTML = answer.html;
  $("#rating").classList.toggle("stale", !answer.html);
});
const followDrawing = follower("drawing", (answer) => {
  if (answer.html) $("#drawing").innerHTML = answer.html;
  $("#drawing").classList.toggle("stale", !answer.html);
  markDrawing();
});

let timer;
function typed(pause = 150) {
  $("#saved").textContent = isChanged() ? "Not saved" : "Saved";
  const points = $("[data-action=points]");
  if (points) {
    points.hidden = !$$("[data-rows]").some((table) => filledRows(table).length);
    // With only operating points, one run would be at a speed and a load that nobody gave.
    $("[data-action=simulation]").hidden = !points.hidden && !$$("[id^='operation.'][data-key]").some((each) => each.value);
  }
  clearTimeout(timer);
  timer = setTimeout(() => followRating().then(followDrawing), pause);
}

async function save() {
  tell("");
  const [now, rows] = [values(), $$("[data-rows]").map(filledRows)];
  ({ text } = await ask("save"));
  for (const row of $$("[data-was]")) row.dataset.was = "";
  for (const table of rows) table.forEach((row, index) => (row.dataset.was = index));
  for (const table of Object.values(now).filter(Array.isArray)) table.forEach((cells, index) => (cells.was = index));
  saved = now;
  typed();
}

function find(words) {
  for (const section of $$("details", form)) {
    const fields = $$(".field", section);
    const has = (field) => words.toLowerCase().split(/\s+/).every((word) => field.textContent.toLowerCase().includes(word));
    for (const field of fields) field.hidden = !has(field);
    section.hidden = fields.every((field) => field.hidden);
    if (words) section.open = true;
  }
}

function addRow(table) {
  $("tbody", table).append($("template", table).content.cloneNode(true));
  return $("tbody", table).lastElementChild;
}

form.addEventListener("input", ({ target }) => (target.id === "find" ? find(target.value) : typed()));
form.addEventListener("focusin", markDrawing);
form.addEventListener("click", ({ target }) => {
  const table = target.closest("[data-rows]");
  if (target.matches(".add")) $("input", addRow(table)).focus();
  if (!target.matches(".remove")) return;
  target.closest("tr").remove();
  $(".add", table).focus();
  typed();
});
form.addEventListener("paste", (event) => {
  const [table, pasted] = [event.target.closest("[data-rows]"), event.clipboardData.getData("text").replace(/[\r\n]+$/, "")];
  if (!table || !/[\t\n]/.test(pasted)) return;
  event.preventDefault();
  const first = event.target.closest("td").cellIndex;
  let row = event.target.closest("tr");
  pasted.split(/\r?\n/).forEach((line, index) => {
    if (index) row = row.nextElementSibling ?? addRow(table);
    const cells = line.split("\t");
    $$("[data-column]", row).slice(first, first + cells.length).forEach((cell, at) => (cell.value = cells[at]));
  });
  typed();
});
$("aside").addEventListener("click", (event) => {
  const key = event.target.closest("a")?.hash?.slice(1) ?? event.target.closest("text")?.textContent.split(" =")[0];
  if (reveal(key)) event.preventDefault();
});

$("#save").addEventListener("click", save);
$("#save-as").addEventListener("click", async () => {
  const name = prompt("Name of the new file");
  if (!name) return;
  const answer = await ask("save", { as: name });
  saved = values();
  go(answer.go);
});
for (const button of $$("[data-task]")) {
  button.addEventListener("click", async () => {
    await followRating();
    if (!valid) return $("#mistakes a")?.click();
    await save();
    go((await send("start", JSON.parse(button.dataset.task))).go);
  });
}
addEventListener("keydown", (event) => {
  if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  save();
});
addEventListener("beforeunload", (event) => isChanged() && event.preventDefault());

// A result may hand values over, such as the chosen fits.
for (const [key, value] of new URLSearchParams(location.search)) if (reveal(key)) control(key).value = value;
history.replaceState(null, "", location.pathname);
showAssumed({});
typed(0);
