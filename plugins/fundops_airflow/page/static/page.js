// The pages are drawn on the server. This adds the theme, search, sorting, the forms, and the notice of a running close.
"use strict";

const root = document.documentElement;
const airflow = root.dataset.airflow;
const runsOf = (dag) => `${airflow}/api/v2/dags/${dag}/dagRuns`;
const loaded = Date.now();
const host = window.frameElement ? window.parent : null;
const all = (selector, within = document) => [...within.querySelectorAll(selector)];

function followTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const outer = host?.document.documentElement;
  const apply = () => root.classList.toggle("dark", outer ? outer.classList.contains("dark") : system.matches);
  system.addEventListener("change", apply);
  if (outer) new MutationObserver(apply).observe(outer, { attributeFilter: ["class"] });
  apply();
}

async function send(url, body, method = "POST") {
  const isFile = body instanceof File;
  const headers = { "Content-Type": isFile ? "application/octet-stream" : "application/json" };
  const response = await fetch(url, { method, headers, body: isFile ? body : JSON.stringify(body) });
  if (response.ok) return;
  const { detail } = await response.json().catch(() => ({}));
  throw new Error(typeof detail === "string" ? detail : `${response.status} ${response.statusText}`);
}

// A run is started through Airflow's own API, which checks the user's rights and keeps the audit log.
function startRun(dag, conf) {
  const clicked = new Date(Date.now() + 8 * 3600e3).toISOString().slice(5, 23).replace(/[-:]/g, "").replace("T", "-");
  return send(runsOf(dag), { dag_run_id: `${conf.date}__page__${clicked}`, logical_date: null, conf });
}

function upload(url, input, fields) {
  const [file] = input.files;
  if (file.size > Number(input.dataset.most)) throw new Error(input.dataset.refusal);
  return send(`${url}?${new URLSearchParams({ ...fields, name: fields.name || file.name })}`, file);
}

async function submit(event) {
  const form = event.target;
  if (!form.dataset.body) return;
  event.preventDefault();
  const body = JSON.parse(form.dataset.body);
  for (const { name, value } of all("[name]", form).filter((input) => input.value)) {
    body[name] = name === "funds" ? value.split(/[\s,，、]+/).filter(Boolean) : value;
  }
  const [button, file] = [form.querySelector("button"), form.querySelector("input[type=file]")];
  button.disabled = true;
  try {
    if (file) await upload(form.dataset.to, file, body);
    else if (form.dataset.to) await send(form.dataset.to, body, form.dataset.method);
    else await startRun(form.dataset.dag ?? root.dataset.dag, body);
    location.reload();
  } catch (error) {
    form.querySelector("output").textContent = error.message;
    button.disabled = false;
  }
}

const read = async (url) => (await fetch(url)).json();

// Shows that a run is going on, and loads the page again once one has ended or a preview is ready.
async function watch() {
  let active = false;
  try {
    const lists = [root.dataset.dag, root.dataset.correction].map((dag) => read(`${runsOf(dag)}?order_by=-id&limit=20`));
    const [closes, corrections] = (await Promise.all(lists)).map((list) => list.dag_runs ?? []);
    const going = (run) => ["queued", "running"].includes(run.state);
    const asked = `${runsOf(root.dataset.correction)}/~/taskInstances?task_id=approve&state=awaiting_input`;
    const waiting = corrections.some(going) ? (await read(asked)).task_instances.map((task) => task.dag_run_id) : [];
    const run = [...corrections, ...closes].findLast((run) => going(run) && !waiting.includes(run.dag_run_id));
    const notice = document.getElementById("running");
    active = Boolean(run);
    notice.hidden = !active;
    if (run) notice.querySelector("a").href = `${airflow}/dags/${run.dag_id}/runs/${encodeURIComponent(run.dag_run_id)}`;
    const age = Date.now() - loaded;
    const approvals = document.getElementById("approvals");
    const outdated =
      [...closes, ...corrections].some((run) => Date.parse(run.end_date) > Date.parse(root.dataset.drawn)) ||
      (approvals && age > 2000 && Number(approvals.dataset.count) < waiting.length) ||
      (document.querySelector(".deadline") && age > 60000); // the time left, and the files that have come
    const typing = all("form[data-body] input").some((input) => input.value !== input.defaultValue || input === document.activeElement);
    if (outdated && !typing) return location.reload();
  } catch {
    // The server is not reachable, or the user may not list runs. The page is right as of when it was drawn.
  }
  setTimeout(watch, active ? 3000 : 20000);
}

function search() {
  const box = document.querySelector("input[type=search]");
  if (!box) return;
  const tiles = all("[data-only]");
  const texts = new Map(all("[data-find]").map((node) => [node, `${node.dataset.find} ${node.textContent}`.toLowerCase()]));
  // Laying out thousands of rows takes a browser seconds, so a long list shows its first matches until asked for all.
  const more = document.querySelector("[data-first]");
  let first = Number(more?.dataset.first ?? Infinity);
  const key = `fundops ${location.pathname}${location.search}`;
  let only = "";
  const apply = () => {
    const words = box.value.toLowerCase().split(/\s+/).filter(Boolean);
    let rows = 0;
    for (const node of all("[data-find]")) {
      const fits = words.every((word) => texts.get(node).includes(word)) && (node.dataset.is ?? only).includes(only);
      node.hidden = !fits || (Boolean(more?.parentNode.contains(node)) && ++rows > first);
    }
    if (more) more.hidden = rows <= first;
    for (const tile of tiles) tile.setAttribute("aria-pressed", tile.dataset.only === only);
    for (const note of all(".no-match")) note.hidden = Boolean(note.parentNode.querySelector("[data-find]:not([hidden])"));
    sessionStorage.setItem(key, box.value);
  };
  box.value = sessionStorage.getItem(key) ?? "";
  box.addEventListener("input", apply);
  document.addEventListener("sorted", apply);
  more?.addEventListener("click", () => ((first = Infinity), apply()));
  for (const tile of tiles) tile.addEventListener("click", () => ((only = tile.dataset.only), apply()));
  document.addEventListener("keydown", (event) => {
    if (event.key === "/" && !event.target.matches("input")) event.preventDefault(), box.focus();
  });
  apply();
}

function sort(heading) {
  const body = heading.closest("table").tBodies[0];
  const numeric = heading.matches(".number");
  const was = heading.getAttribute("aria-sort");
  const down = was ? was === "ascending" : numeric;
  const keyed = [...body.rows].map((row) => {
    const text = row.cells[heading.cellIndex].textContent.trim();
    return [numeric ? parseFloat(text.replaceAll(",", "")) || 0 : text, row];
  });
  const collator = new Intl.Collator(root.lang);
  keyed.sort(([a], [b]) => (numeric ? a - b : collator.compare(a, b)) * (down ? -1 : 1));
  body.append(...keyed.map(([, row]) => row));
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", down ? "descending" : "ascending");
  document.dispatchEvent(new Event("sorted"));
}

function click(event) {
  const heading = event.target.closest("th[data-sort]");
  if (heading) sort(heading);
  // A link to one of Airflow's own screens goes to its router, so that Airflow does not open inside its own frame.
  const link = event.target.closest("a.airflow");
  if (link && host && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    host.history.pushState({ idx: (host.history.state?.idx ?? 0) + 1 }, "", link.href);
    host.dispatchEvent(new host.PopStateEvent("popstate"));
  }
}

followTheme();
document.addEventListener("submit", submit);
document.addEventListener("click", click);
document.addEventListener("change", (event) => event.target.matches("[data-go]:valid") && event.target.form.requestSubmit());
document.addEventListener("DOMContentLoaded", () => (search(), watch()));
