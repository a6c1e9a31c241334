// The refinement graph: a column of contexts and one of machines, each component below those that it builds on.
// An arrow that would cross a box goes round the outside of its column, so no graph needs more layout than that.

const BOX = { height: 52, step: 76, padding: 10, letter: 7.9, letters: 24, gap: 44, bend: 34, sliver: 4 };

/** @typedef {{ x: number, y: number, width: number, row: number, isMachine: boolean }} Box */

/** @param {Component[]} components @param {(number: number) => void} choose */
function drawGraph(components, choose) {
  const columns = ["context", "machine"]
    .map(kind => components.filter(component => component.kind === kind))
    .filter(column => column.length > 0);
  const boxes = new Map();
  let x = 0;
  for (const column of columns) {
    const letters = Math.max(15, ...column.map(({ name }) => Math.min([...name].length, BOX.letters)));
    const width = letters * BOX.letter + 2 * BOX.padding;
    /** @param {Component} component @param {number} row */
    const skips = ({ links }, row) =>
      links.some(([, to]) => column.some((other, at) => other.number === to && at !== row - 1));
    const margin = column.some(skips) ? BOX.bend : 3;
    const isMachine = column[0].kind === "machine";
    x += isMachine ? (x > 0 ? BOX.gap : 3) : margin;
    for (const [row, { number }] of column.entries())
      boxes.set(number, { x, y: 24 + row * BOX.step, width, row, isMachine });
    x += width + (isMachine ? margin : 3);
  }
  const height = Math.max(...columns.map(column => column.length)) * BOX.step + 4;
  const headings = columns.map(([{ kind, number }]) =>
    svg("text", { class: "heading", x: boxes.get(number).x, y: 13 }, `${kind}s`),
  );
  const arrows = components.flatMap(({ number, links }) =>
    links.map(([link, to]) =>
      svg("path", {
        class: `arrow ${link}`,
        d: route(boxes.get(number), boxes.get(to)),
        "data-from": number,
        "data-to": to,
      }),
    ),
  );
  const head = svg(
    "marker",
    { id: "head", viewBox: "0 0 8 8", refX: 8, refY: 4, markerWidth: 6, markerHeight: 6, orient: "auto" },
    svg("path", { d: "M0 0L8 4L0 8z" }),
  );
  const nodes = components.map(component => drawNode(component, boxes.get(component.number), components, choose));
  return svg(
    "svg",
    { width: x, viewBox: `0 0 ${x} ${height}`, role: "group" },
    document.getElementById("head") ? [] : svg("defs", {}, head),
    headings,
    arrows,
    columns.flat().map(one => nodes[components.indexOf(one)]),
  );
}

/** @param {Box} from @param {Box} to */
function route(from, to) {
  const [start, end] = [from.y + BOX.height / 2, to.y + BOX.height / 2];
  if (from.x !== to.x) {
    const edge = to.x + to.width;
    return `M${from.x} ${start}C${from.x - BOX.gap / 2} ${start} ${edge + BOX.gap * 0.8} ${end} ${edge} ${end}`;
  }
  if (from.row === to.row + 1) return `M${from.x + from.width / 2} ${from.y}V${to.y + BOX.height}`;
  const reach = Math.min(16 + 5 * (from.row - to.row), BOX.bend * 1.25);
  const [edge, bend] = !from.isMachine ? [from.x, from.x - reach] : [from.x + from.width, from.x + from.width + reach];
  return `M${edge} ${start - 8}C${bend} ${start - 8} ${bend} ${end + 8} ${edge} ${end + 8}`;
}

/**
 * @param {Component} component
 * @param {Box} box
 * @param {Component[]} components
 * @param {(number: number) => void} choose
 */
function drawNode({ number, name, kind, links, obligations }, { x, y, width }, components, choose) {
  const counts = tally(obligations);
  const [worst, count] = counts[0] ?? ["none"];
  const brief = count
    ? `${STATUSES[worst].sign} ${count}/${obligations.length} ${STATUSES[worst].word}`
    : "none in this run";
  const description = [
    `${kind} ${name}`,
    ...links.map(([link, to]) => `${link} ${present(components.find(other => other.number === to)).name}`),
    ...counts.map(([status, count]) => `${count} ${STATUSES[status].word}`),
  ].join(", ");
  // Long names tend to differ at their ends.
  const letters = [...name];
  const shown =
    letters.length > BOX.letters ? [...letters.slice(0, 9), "…", ...letters.slice(10 - BOX.letters)].join("") : name;
  let done = 0;
  const bar = [...counts].reverse().map(([status, count]) => {
    // Even one obligation in a thousand is seen.
    const share = BOX.sliver + (count / obligations.length) * (width - 2 * BOX.padding - counts.length * BOX.sliver);
    done += share;
    return svg("rect", {
      class: `bar ${status}`,
      x: BOX.padding + done - share,
      y: BOX.height - 10,
      width: share,
      height: 4,
    });
  });
  const node = svg(
    "g",
    {
      class: `node ${worst}`,
      transform: `translate(${x} ${y})`,
      role: "button",
      tabindex: 0,
      "aria-label": description,
      "data-number": number,
    },
    svg("title", {}, description),
    svg("rect", { class: "box", width, height: BOX.height, rx: kind === "context" ? 12 : 3 }),
    svg("text", { class: "name", x: BOX.padding, y: 19 }, shown),
    svg("text", { class: "brief", x: BOX.padding, y: 36 }, brief),
    bar,
  );
  node.addEventListener("click", () => choose(number));
  node.addEventListener("keydown", event => {
    if (!(event instanceof KeyboardEvent) || (event.key !== "Enter" && event.key !== " ")) return;
    event.preventDefault();
    choose(number);
  });
  return node;
}

// `chosen` is a component's number as text, or empty.
/** @param {string} chosen */
function markGraph(chosen) {
  for (const node of document.querySelectorAll(".node"))
    node.setAttribute("aria-pressed", String(node.getAttribute("data-number") === chosen));
  for (const arrow of document.querySelectorAll(".arrow")) {
    arrow.classList.toggle(
      "faint",
      chosen !== "" && !["data-from", "data-to"].some(end => arrow.getAttribute(end) === chosen),
    );
  }
}
