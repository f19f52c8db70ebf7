// What all pages do: send forms, show commands, take dropped files, and follow running jobs.

export const $ = (selector, within = document) => within.querySelector(selector);
export const $$ = (selector, within = document) => [...within.querySelectorAll(selector)];
const home = $("#home").href;

export function tell(message) {
  $("#notice").textContent = message;
  $("#notice").hidden = !message;
}

async function fetched(address, options) {
  const response = await fetch(new URL(address, home), options).catch(() => null);
  if (response && (response.status !== 403 || response.headers.get("Content-Type").includes("json"))) return response;
  throw new Error("The app has stopped. Start `bearinglab app` again, and use the page that it opens.");
}

export async function send(address, body, method = "POST") {
  const json = method === "POST" && { headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const answer = await (await fetched(address, { method, body, ...json })).json();
  if (answer.error) throw new Error(answer.error);
  return answer;
}

export function go(address) {
  const samePage = new URL(address, home).href.split("#")[0] === location.href.split("#")[0];
  location.href = address;
  if (samePage) location.reload();
}

const page = async (address) => new DOMParser().parseFromString(await (await fetched(address)).text(), "text/html");
addEventListener("unhandledrejection", (event) => tell(event.reason.message));

for (const kind of ["mouseover", "focusin"]) {
  addEventListener(kind, ({ target }) => {
    const { command } = target.closest?.("[data-command]")?.dataset ?? {};
    const extra = target.form?.querySelector("[data-flag]");
    if (command) $("#command code").textContent = command + (extra?.value ? ` ${extra.dataset.flag} "${extra.value}"` : "");
  });
}

addEventListener("submit", async (event) => {
  event.preventDefault();
  const form = event.target;
  if (!form.dataset.post) return;
  tell("");
  const { design, ...fields } = Object.fromEntries(new FormData(form, event.submitter));
  const answer = await send(form.dataset.post, design ? { ...fields, flags: [["design", design]] } : fields);
  if (answer.go) go(answer.go);
  else await renew(form.closest("article"));
});

async function upload(files) {
  const answers = [];
  for (const file of files) {
    tell(`Copying ${file.name} into the folder…`);
    answers.push(await send(`upload?name=${encodeURIComponent(file.name)}`, file, "PUT"));
  }
  if (answers.length) go(answers.length > 1 ? home : answers[0].go);
}
$("#upload")?.addEventListener("change", ({ target }) => upload([...target.files]).finally(() => (target.value = "")));
for (const kind of ["dragover", "drop"]) {
  addEventListener(kind, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    if (kind === "drop") upload([...event.dataTransfer.files]);
  });
}

async function renew(article) {
  const fresh = (await page(location.href)).getElementById(article.id);
  const focused = article.contains(document.activeElement);
  article.replaceWith(fresh ?? "");
  if (focused) fresh?.focus({ preventScroll: true });
}

async function follow() {
  const articles = $$("article[data-state=running]");
  const running = articles.length ? await (await fetched("progress")).json() : {};
  for (const article of articles.filter((each) => each.isConnected)) {
    const job = running[article.id];
    if (!job) {
      await renew(article);
      continue;
    }
    $(".stage", article).textContent = job.text;
    $(".notes", article).textContent = job.notes;
    if (job.total) $("progress", article).value = job.done / job.total;
  }
  setTimeout(follow, 400);
}
if ($("#results")) follow();

// A table's page is read again after each correction. A click on its button waits for that.
let reading = Promise.resolve();
async function reread(changed) {
  const choices = () => $$("#reading select").map((each) => each.value).join();
  const [fields, before] = [new FormData($("#reading")), choices()];
  const address = `${location.pathname}?${new URLSearchParams(changed.id === "action" ? { action: changed.value } : fields)}`;
  const fresh = await page(address);
  if (choices() !== before) return reread(changed);
  if (!$("#reading", fresh)) return tell($("main", fresh).textContent);
  const focused = document.activeElement.id;
  // The options stay, since the user may be typing in the next one.
  for (const part of changed.id === "action" ? ["#reading"] : ["#verdict", "#columns"]) $(part).replaceWith($(part, fresh));
  for (const name of ["data-task", "disabled"]) {
    const value = ($("#run", fresh) ?? $("#run")).getAttribute(name);
    if (value === null) $("#run").removeAttribute(name);
    else $("#run").setAttribute(name, value);
  }
  $("#command code").textContent = $("#command code", fresh).textContent;
  history.replaceState(null, "", address);
  document.getElementById(focused)?.focus();
}
$("#table")?.addEventListener("change", ({ target }) => (reading = reading.catch(() => {}).then(() => reread(target))));
$("#table")?.addEventListener("click", async ({ target }) => {
  if (target.id !== "run") return;
  await reading;
  if (!$("#run").disabled) go((await send("start", JSON.parse($("#run").dataset.task))).go);
});
