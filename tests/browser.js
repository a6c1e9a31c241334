// Drives the report for `browser.rs`. It touches only what a reader can see and use.

/** @typedef {Record<string, unknown>} Seen */

/** @param {string} selector */
const every = selector => [.../** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(selector))];
/** @param {string} selector */
const one = selector => every(selector)[0];
const names = () => every(".row button").map(button => button.textContent);
/** @param {string} selector */
const lines = selector =>
  every(`${selector} dl > div`).map(({ children: [term, definition] }) =>
    [...term.childNodes, definition]
      .map(node => node.textContent)
      .join(" ")
      .trim(),
  );
/** @param {Element} element */
const press = element => element.dispatchEvent(new MouseEvent("click", { bubbles: true }));
/** @param {string} key */
const strike = key => document.activeElement?.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));

/** @param {string} selector @param {string} value */
function enter(selector, value) {
  one("#clear").click();
  Object.assign(one(selector), { value }).dispatchEvent(new Event("input", { bubbles: true }));
  return names();
}

/** @param {Seen} seen */
function small(seen) {
  const nodes = every(".node");
  seen.nodes = nodes.map(node => node.getAttribute("aria-label"));
  seen.colours = new Set(every(".node .box").map(box => getComputedStyle(box).stroke)).size;
  seen.arrows = every(".arrow").filter(arrow => arrow instanceof SVGPathElement && arrow.getTotalLength() > 0).length;
  seen.all = names();
  press(nodes[2]);
  seen.clicked = names();
  press(nodes[2]);
  seen.clickedAgain = names().length;
  nodes[0].focus();
  strike("Enter");
  seen.byKey = names();
  seen.byWords = enter("#search", "inv TICK");
  seen.byGoal = enter("#search", "10 ∈");
  seen.byKind = enter("#kind", "INV");
  one("#clear").click();
  one("#statuses [value=proved]").click();
  seen.byStatus = names();
  one("#clear").click();

  const [dead, theorem] = every(".row button");
  dead.click();
  seen.counterexample = lines(".counterexample");
  dead.click();
  theorem.click();
  seen.sequent = lines(".sequent");
  one(".sequent button").click();
  seen.onlyUsed = lines(".sequent");
  seen.script = one(".script pre").textContent;
  seen.detailsAfterClosing = every(".details").length;
  seen.images = document.images.length;
  seen.title = document.title;
}

/** @param {Seen} seen */
function large(seen) {
  seen.first = names().length;
  seen.count = one("#count").textContent;
  one("#more").click();
  seen.all = names().length;
  seen.found = enter("#search", "t299");
  one(".row button").click();
  one(".sequent button").click();
  seen.lines = lines(".sequent").length;
}

/** @param {Seen} seen */
function traced(seen) {
  const view = () => [one(".counter").textContent, one(".source pre").textContent.split("\n")[0], ...lines(".state")];
  one(".row button").click();
  const [first, , next] = every(".controls button");
  seen.cause = one(".cause").textContent;
  seen.source = one(".source pre").textContent;
  seen.atFirst = view();
  first.click();
  seen.first = view();
  next.click();
  seen.next = view();
  next.focus();
  strike("End");
  strike("ArrowLeft");
  seen.byKeys = view();
}

/** @param {Seen} seen */
function illFormed(seen) {
  // biome-ignore lint/performance/useDomNodeTextContent: only what the reader can see counts
  seen.text = document.body.innerText;
  seen.images = document.images.length;
}

/** @param {(seen: Seen) => void} scenario @param {string[]} faults */
function report(scenario, faults) {
  const seen = {};
  try {
    scenario(seen);
  } catch (error) {
    faults.push(String(error instanceof Error ? error.stack : error));
  }
  const note = Object.assign(document.createElement("script"), { id: "seen", type: "application/json" });
  note.textContent = JSON.stringify({ seen, faults }).replaceAll("<", "\\u003c");
  document.body.append(note);
}
