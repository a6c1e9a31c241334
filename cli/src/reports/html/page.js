// The diagnostics, the properties, the filters and the table.

// Rows are drawn this many at a time, so that typing in the filter stays quick.
const ROWS = 200;

/** @type {Page} */
const data = JSON.parse(byId("data").textContent);
const rows = present(document.querySelector("#obligations tbody"));
/** @type {Obligation[]} */
let matching = [];
let drawn = 0;

function prepare() {
  data.components.forEach((component, number) => {
    const project = data.projects[component.project].name;
    Object.assign(component, {
      number,
      obligations: [],
      title: project ? `${project}/${component.name}` : component.name,
    });
  });
  for (const obligation of data.obligations) {
    const owner = data.components[obligation.component];
    owner.obligations.push(obligation);
    obligation.prefix = `${owner.title}/`;
    obligation.text = `${obligation.prefix}${obligation.name} ${legible(obligation.goal)}`.toLowerCase();
  }
  /** @param {Obligation} obligation */
  const rank = obligation => Object.keys(STATUSES).indexOf(statusOf(obligation));
  data.obligations.sort((a, b) => rank(a) - rank(b) || Number(a.trace === undefined) - Number(b.trace === undefined));
}

function drawDiagnostics() {
  const [box, all] = [byId("diagnostics"), data.diagnostics];
  /** @type {Record<string, string>} */
  const looks = { error: "refuted", warning: "excused", note: "none" };
  const bySeverity = Object.keys(looks)
    .map(severity => all.filter(one => one.severity === severity))
    .filter(some => some.length);
  box.hidden = all.length === 0;
  box.toggleAttribute("open", all.some(one => one.severity === "error") || all.length <= 3);
  box.children[0].textContent = bySeverity.map(some => counted(some.length, some[0].severity)).join(", ");
  for (const { severity, place, message, line, remarks } of bySeverity.flat()) {
    box.children[1].append(
      html(
        "li",
        {},
        html("span", { class: `badge ${looks[severity]}` }, severity),
        " ",
        message,
        " ",
        html("span", { class: "aside" }, place),
        line && html("pre", {}, line.trim()),
        remarks.map(remark => html("p", { class: "remark" }, remark)),
      ),
    );
  }
}

function drawGraphs() {
  /** @param {number} number */
  const choose = number => {
    const field = /** @type {HTMLSelectElement} */ (byId("component"));
    field.value = field.value === String(number) ? "" : String(number);
    filter();
    byId("filters").scrollIntoView({ block: "nearest" });
  };
  data.projects.forEach(({ name, isIllFormed }, number) => {
    if (name) byId("graph").append(html("h3", {}, name));
    const own = data.components.filter(component => component.project === number);
    byId("graph").append(isIllFormed ? html("p", {}, badge("refuted", "ill formed")) : drawGraph(own, choose));
  });
}

function drawProperties() {
  /** @type {Record<string, string>} */
  const looks = { proved: "proved", trusted: "trusted", open: "open" };
  byId("properties").hidden = data.properties.length === 0;
  for (const { title, status, text } of data.properties) {
    const rest = text.slice(status.length).replace(/^[,:]? /, "");
    byId("properties").append(
      html(
        "p",
        {},
        html("span", { class: `badge ${looks[status] ?? "excused"}` }, status),
        ` ${title} `,
        html("span", { class: "aside" }, rest),
      ),
    );
  }
}

function drawFilters() {
  for (const { number, title } of data.components) byId("component").append(html("option", { value: number }, title));
  for (const kind of [...new Set(data.obligations.map(({ kind }) => kind))].sort())
    byId("kind").append(html("option", {}, kind));
  for (const [status, count] of tally(data.obligations)) {
    const box = html("input", { type: "checkbox", value: status, checked: "" });
    byId("statuses").append(html("label", {}, box, badge(status, `${count} ${STATUSES[status].word}`)));
  }
  byId("filters").addEventListener("input", filter);
  byId("filters").addEventListener("submit", event => event.preventDefault());
  byId("clear").addEventListener("click", () => {
    /** @type {HTMLFormElement} */ (byId("filters")).reset();
    filter();
  });
  byId("more").addEventListener("click", () => {
    const last = rows.lastElementChild;
    drawRows(matching.length);
    last?.nextElementSibling?.querySelector("button")?.focus({ preventScroll: true });
  });
}

function filter() {
  const words = valueOfField("search").toLowerCase().split(/\s+/);
  const [component, kind] = [valueOfField("component"), valueOfField("kind")];
  const statuses = [...byId("statuses").querySelectorAll("input")].filter(box => box.checked).map(box => box.value);
  matching = data.obligations.filter(
    obligation =>
      (component === "" || obligation.component === Number(component)) &&
      (kind === "" || obligation.kind === kind) &&
      statuses.includes(statusOf(obligation)) &&
      words.every(word => obligation.text.includes(word)),
  );
  byId("count").textContent = `${matching.length} of ${counted(data.obligations.length, "obligation")}`;
  markGraph(component);
  rows.replaceChildren();
  drawn = 0;
  drawRows(ROWS);
}

/** @param {number} end */
function drawRows(end) {
  for (; drawn < Math.min(end, matching.length); drawn++) rows.append(drawRow(matching[drawn]));
  byId("more").hidden = drawn === matching.length;
  byId("more").textContent = `Show the other ${matching.length - drawn}`;
}

/** @param {Obligation} obligation */
function drawRow(obligation) {
  const status = statusOf(obligation);
  const steps = obligation.name.split(/(?<=\/)/).map(step => [html("wbr"), step]);
  const button = html(
    "button",
    { type: "button", "aria-expanded": false },
    html("span", { class: "aside" }, obligation.prefix),
    steps,
  );
  const row = html(
    "tr",
    { class: "row" },
    html(
      "td",
      { class: "status" },
      badge(status, obligation.status),
      status === "excused" && html("div", { class: "aside" }, STATUSES.excused.word),
      obligation.scriptError && html("div", { class: "aside" }, "broken script"),
    ),
    html(
      "th",
      { class: "name", scope: "row" },
      button,
      obligation.cause && html("div", { class: "aside cause" }, obligation.cause),
    ),
    html("td", { class: "goal" }, legible(obligation.goal)),
    html("td", { class: "by" }, obligation.by),
  );
  row.addEventListener("click", event => {
    // To select a goal's text is not to ask for the details.
    if (!event.composedPath().includes(button) && !getSelection()?.isCollapsed) return;
    const wasOpen = button.getAttribute("aria-expanded") === "true";
    button.setAttribute("aria-expanded", String(!wasOpen));
    if (wasOpen) row.nextSibling?.remove();
    else row.after(html("tr", { class: "details" }, html("td", { colspan: 4 }, drawDetails(obligation, data))));
  });
  return row;
}

prepare();
drawDiagnostics();
drawGraphs();
drawProperties();
drawFilters();
filter();
byId("fallback").remove();
present(document.querySelector("main")).hidden = data.components.length === 0;
