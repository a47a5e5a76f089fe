// Sends what the user does to the server, and swaps in the parts of the screen that come back.
// The server escapes all that it draws. Here, text is only ever set as textContent.

const $ = (selector, within = document) => within.querySelector(selector);
const $$ = (selector, within = document) => [...within.querySelectorAll(selector)];
const query = new URLSearchParams(location.search);
const { screen: screenName } = document.body.dataset;
const CONTROLS = "input, select, textarea";
const POLL_MS = 250;
const NO_SERVER = "airshed is no longer running here. Start it again: all that you applied is saved.";
const FAR_AWAY = "That is far from the town. Check both numbers: a latitude south of the equator starts with a minus.";

const state = { study: query.get("study"), folder: query.get("folder"), version: null, roles: {} };
let ownSites = [];
let stop = () => {};
let queue = Promise.resolve();
const waiting = new WeakSet();

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

// Talking to the server. A refusal is thrown, as { problems }.

async function ask(url, options) {
  let reply;
  try {
    reply = await fetch(url, options);
  } catch (error) {
    throw { problems: [{ text: error.name === "AbortError" ? "Cancelled." : NO_SERVER }] };
  }
  const body = await reply.json().catch(() => ({ problems: [{ text: `That failed (${reply.statusText}). Reload the page, or start airshed again.` }] }));
  if (!reply.ok) throw body;
  return body;
}

function post(action, values = {}) {
  return ask(`/do/${action}`, { method: "POST", body: JSON.stringify({ ...state, screen: screenName, ...values }) });
}

function showProgress(progress) {
  $("#work").hidden = !progress;
  if (!progress) return;
  $("#doing").textContent = `${progress.doing}…`;
  if (progress.done === null) $("progress").removeAttribute("value");
  else $("progress").value = progress.done;
}

// Work for the worker process, with a bar and a Cancel. The screen that comes back is drawn.
async function work(action, values = {}) {
  const job = crypto.randomUUID();
  let running = true;
  const poll = setInterval(() => post("progress", { job }).then((now) => running && showProgress(now), () => {}), POLL_MS);
  stop = () => post("cancel", { job });
  try {
    const reply = await post(action, { ...values, job });
    if (reply.go) await leaveFor(reply.go);
    draw(reply);
  } catch (refusal) {
    // What is on the screen is no longer the study's answer, and must not pass for it.
    if (action === "look") document.body.classList.add("stale");
    throw refusal;
  } finally {
    running = false;
    clearInterval(poll);
    showProgress(null);
  }
}

function leaveFor(url) {
  location.assign(url);
  return new Promise(() => {}); // so that nothing more is started
}

// One thing at a time, so that each change starts from the one before it.
function inTurn(task, source = document.body) {
  if (waiting.has(source)) return; // a double click is one click
  if (source !== document.body) waiting.add(source);
  queue = queue.then(async () => {
    document.body.classList.add("busy");
    for (const shown of $$(".placed")) shown.remove();
    for (const control of $$("[aria-invalid]")) control.removeAttribute("aria-invalid");
    try {
      await task();
    } catch (refusal) {
      const scope = (source.checkVisibility() && source.closest("form")) || document;
      const isStale = document.body.matches(".stale");
      const [first] = place(refusal.problems ?? [{ text: String(refusal) }], isStale ? document : scope);
      if (isStale) first.appendChild(element("button", "Try again")).dataset.click = "look";
      if (isStale && state.study) first.appendChild(element("button", "Undo my last change")).dataset.click = "undo";
      first.scrollIntoView({ block: "nearest" });
    }
    waiting.delete(source);
    document.body.classList.remove("busy");
  });
}

// Drawing

function draw({ html, version, problems = [], map, own = [] }) {
  const fresh = new DOMParser().parseFromString(html, "text/html");
  const typed = $$(`[data-region] :is(${CONTROLS})`).filter(isChanged).map((control) => [control.id, control.value]);
  const opened = $$("details[open]").map((details) => details.id);
  const focused = document.activeElement;
  const isNews = $("h1").textContent !== $("h1", fresh).textContent;
  for (const region of $$("[data-region]", fresh)) {
    const old = document.getElementById(region.id);
    const { scrollTop } = old;
    for (const details of $$("details", region)) details.open ||= opened.includes(details.id);
    old.replaceChildren(...region.childNodes);
    old.scrollTop = scrollTop;
  }
  for (const [id, value] of typed) Object.assign(document.getElementById(id) ?? {}, { value });
  if (!focused.isConnected) (document.getElementById(focused.id) ?? $("#decision"))?.focus({ preventScroll: true });
  state.version = version;
  document.body.dataset.drawn = "";
  document.body.classList.remove("stale");
  ownSites = own;
  if ($("#map")) drawMap(map);
  place(problems, document, screenName === "check");
  if (isNews && !problems.length) $("h1").scrollIntoView({ block: "center" });
  $("#spoken").textContent = $("h1").textContent;
}

// Puts each problem beside the field with its key, or else in the nearest section above that.
function place(problems, scope, always = true) {
  return problems.map(({ key, text }) => {
    const fits = (home) => home.dataset.key && `${key}.`.startsWith(`${home.dataset.key}.`);
    const [nearest] = $$("[data-key]", scope).filter(fits).sort((a, b) => b.dataset.key.length - a.dataset.key.length);
    if (!nearest && !always) return null;
    const home = nearest ?? $('[data-key=""]', scope) ?? (scope === document ? $("main") : scope);
    const message = element("p", text, "problem placed");
    message.setAttribute("role", "alert");
    if (home.matches(".field")) $(CONTROLS, home)?.setAttribute("aria-invalid", "true");
    ($(":scope > [data-problems]", home) ?? home).append(message);
    for (let up = home.closest("details"); up; up = up.parentElement.closest("details")) up.open = true;
    return message;
  });
}

// Changing the study

function isChanged(control) {
  if (control.tagName !== "SELECT") return control.value !== control.defaultValue;
  return control.value !== ([...control.options].find((option) => option.defaultSelected)?.value ?? "");
}

function entryOf(field) {
  const place = JSON.parse(field.dataset.place);
  const values = $$(CONTROLS, field).map((control) => control.value);
  switch (field.dataset.kind) {
    case "name": return [[...place, values[0].trim()], {}];
    case "files": return [place, values];
    case "rows": return [place, $$(".row", field).map((row) => $$("input", row).map((input) => input.value))];
    default: return [place, values[0]];
  }
}

const changedFields = (within) => $$("[data-place]", within).filter((field) => $$(CONTROLS, field).some(isChanged));

// Saves what has been typed into one form, or into all of them.
function apply(within = document) {
  return change("edit", { entries: changedFields(within).map(entryOf) }, () => {
    for (const option of $$("option", within)) option.defaultSelected = option.selected;
    for (const input of $$("input, textarea", within)) input.defaultValue = input.value;
  });
}

// The value of the button that closes a dialog, or "" for Escape.
function answerTo(dialog) {
  Object.assign(dialog, { returnValue: "" }).showModal();
  return new Promise((answer) => dialog.addEventListener("close", () => answer(dialog.returnValue), { once: true }));
}

async function follow(link) {
  const answer = changedFields().length ? await answerTo($("#unapplied")) : "go";
  if (answer === "apply") await apply();
  if (answer === "go") for (const form of document.forms) form.reset();
  if (answer && !link.pathname.startsWith("/results/")) await leaveFor(link.href);
}

async function change(action, values, settled = () => {}) {
  const save = async (more) => Object.assign(state, await post(action, { ...values, ...more }));
  const isSaved = await save().catch(async (refusal) => {
    if (refusal.problems?.[0].code !== "changed_outside") throw refusal;
    return (await answerTo($("#clash"))) && save({ version: null });
  });
  settled();
  await work("look");
  return isSaved;
}

// Files

function pick(then, source) {
  $("#picker").onchange = ({ target }) => {
    const files = [...target.files].map((file) => [file.name, file]);
    target.value = "";
    if (files.length) inTurn(() => then(files), source);
  };
  $("#picker").click();
}

async function filesIn(entry) {
  if (entry.isFile) return [[entry.fullPath, await new Promise((got, failed) => entry.file(got, failed))]];
  const reader = entry.createReader();
  const entries = [];
  for (let some; (some = await new Promise((got, failed) => reader.readEntries(got, failed))).length; ) {
    entries.push(...some.filter(({ name }) => !name.startsWith(".")));
  }
  const isResults = entries.some(({ name }) => name === "summary.json");
  return isResults ? [] : (await Promise.all(entries.map(filesIn))).flat();
}

async function upload(files) {
  const aborter = new AbortController();
  const kept = [];
  stop = () => aborter.abort();
  try {
    for (const [name, body] of files) {
      showProgress({ doing: `Copying ${body.name}`, done: kept.length / files.length });
      const to = new URLSearchParams({ name, ...(state.study ? { study: state.study } : { folder: state.folder }) });
      kept.push(await ask(`/upload?${to}`, { method: "PUT", body, signal: aborter.signal }));
    }
  } finally {
    showProgress(null);
  }
  return kept;
}

async function addFiles(files) {
  state.folder ??= (await post("new_folder")).folder;
  await upload(files);
  if (screenName === "files") await work("look");
  else await leaveFor(`/files?${new URLSearchParams({ folder: state.folder })}`);
}

async function addToField(field, files) {
  for (const { name } of (await upload(files)).filter((file) => !file.is_part)) {
    let select = $$("select", field).at(-1);
    if (field.dataset.kind === "files" && select.value) select.after((select = select.cloneNode(true)));
    select.append(new Option(name, name, false, true));
  }
  await apply(field.closest("form"));
}

// What each button and form does

function siteDialog(site, was = null) {
  const form = $("#site form");
  for (const name of ["name", "latitude", "longitude"]) form.elements[name].value = site[name] ?? "";
  form.dataset.was = was ?? "";
  $("#site-title").textContent = was ? "Edit the site" : "Add a site";
  $("#delete-site").hidden = !was;
  for (const shown of $$(".placed", form)) shown.remove();
  $("#site").showModal();
}

const atOnce = {
  cancel: () => stop(),
  close: (button) => button.closest("dialog").close(),
  addFiles: (button) => pick(addFiles, button),
  addToField: (button) => pick((files) => addToField(button.closest(".field"), files), button),
  addSite: () => siteDialog(positionOf(townMap.getCenter())),
  editSite: ({ dataset }) => siteDialog(ownSites.find((site) => site.name === dataset.name), dataset.name),
};

const clicks = {
  look: () => work("look"),
  demo: () => work("demo"),
  write: () => (changedFields().length ? apply() : Promise.resolve()).then(() => work("write")),
  undo: () => change("undo"),
  borrow: () => change("borrow"),
  remove: ({ dataset }) => change("edit", { entries: [[JSON.parse(dataset.removes), null]] }),
  strike: ({ dataset }) => change("strike", { name: dataset.name, out: true }),
  restore: ({ dataset }) => change("strike", { name: dataset.name, out: false }),
  deleteSite: ({ form }) => change("site", { was: form.dataset.was, site: null }, () => $("#site").close()),
  async open({ dataset, href }) {
    const { opened, path } = await post("open", { name: dataset.name });
    if (!opened && href) location.assign(href);
    else if (!opened) throw { problems: [{ text: `No program here opens folders. The results are in ${path}` }] };
  },
};

const submits = {
  download: (form) => work("download", Object.fromEntries(new FormData(form))),
  create: (form) => work("create", { town: form.elements.town.value }),
  apply: (form) => apply(form).then((isSaved) => isSaved && document.getElementById(form.id)?.lastElementChild.append(element("span", "Saved", "tag placed"))),
  saveSite(form) {
    const { name, latitude, longitude } = Object.fromEntries(new FormData(form));
    const site = { name: name.trim().replace(/\s+/g, " "), longitude: +longitude, latitude: +latitude };
    if (shown && !L.latLngBounds(shown.bounds).pad(1).contains([site.latitude, site.longitude])) throw { problems: [{ text: FAR_AWAY }] };
    return change("site", { was: form.dataset.was, site }, () => $("#site").close());
  },
};

addEventListener("click", (event) => {
  const link = changedFields().length && event.target.closest("a[href^='/']");
  const source = link || event.target.closest("[data-click]");
  if (!source) return;
  event.preventDefault();
  const { click } = source.dataset;
  if (click in atOnce) atOnce[click](source);
  else inTurn(() => (link ? follow : clicks[click])(source), source);
});

addEventListener("beforeunload", (event) => changedFields().length && event.preventDefault());

addEventListener("submit", (event) => {
  const { submit } = event.target.dataset;
  if (!submit) return;
  event.preventDefault();
  inTurn(() => submits[submit](event.target), event.target);
});

addEventListener("input", ({ target }) => {
  $(".tag.placed")?.remove();
  const row = target.closest("[data-kind=rows] .row");
  if (row && !row.nextElementSibling.matches(".row")) {
    row.after(row.cloneNode(true));
    for (const input of $$("input", row.nextElementSibling)) Object.assign(input, { id: "", value: "" });
  }
  if (target.dataset.role) {
    state.roles[target.dataset.role] = target.value;
    inTurn(() => work("look"));
  }
});

for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault(); // or the browser would leave the page for the file
    document.body.classList.toggle("dragging", type === "dragover");
    if (type !== "drop" || !$(".drop")) return;
    const dropped = [...event.dataTransfer.items].filter((item) => item.kind === "file").map((item) => {
      const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
      return entry ? filesIn(entry) : [[file.name, file]];
    });
    inTurn(async () => addFiles((await Promise.all(dropped)).flat()));
  });
}

if (query.has("token")) {
  query.delete("token"); // the cookie has it now
  history.replaceState(null, "", location.pathname + (query.size ? `?${query}` : ""));
}
if (screenName !== "start") inTurn(() => work("look"));
