// A trace that the reader steps through, beside the source of each step's event.

/** @param {Step} step */
const callOf = ({ event, parameters }) =>
  parameters.length === 0 ? event : `${event}(${parameters.map(([name, value]) => `${name} = ${value}`).join(", ")})`;

/**
 * A step holds only its changes, so that a long trace keeps the page small.
 * @param {Step[]} steps
 */
const stateAfter = steps => new Map(steps.flatMap(step => step.changes ?? []));

/** @param {Step[]} steps @param {number} position */
function drawState(steps, position) {
  const { parameters, changes } = steps[position];
  const [before, changed] = [stateAfter(steps.slice(0, position)), new Map(changes)];
  const variables = [...stateAfter(steps.slice(0, position + 1))].map(([name, value]) => {
    const old = changed.has(name) && before.get(name);
    return html(
      "div",
      changed.has(name) ? { class: "changed" } : {},
      html("dt", {}, html("span", { class: "mark" }, changed.has(name) ? "new" : ""), name),
      html("dd", {}, legible(value), old && html("span", { class: "aside" }, ` was ${legible(old)}`)),
    );
  });
  return [
    parameters.length > 0 && [
      html("h4", {}, "Parameters"),
      html(
        "dl",
        {},
        parameters.map(pair => line(pair)),
      ),
    ],
    html("h4", {}, changes ? "State after the step" : "There is no next state. The state before the step"),
    html("dl", { class: "variables" }, variables),
  ];
}

/** @param {Trace} trace @param {Pair[]} failingPart @param {Pair[]} events */
function drawTrace({ instance, steps, cycle, ending }, failingPart, events) {
  const last = steps.length - 1;
  let current = last;
  /** @param {string} text @param {() => number} target */
  const button = (text, target) => {
    const node = html("button", { type: "button" }, text);
    node.addEventListener("click", () => show(target()));
    return node;
  };
  /** @type {[label: string, key: string, target: () => number][]} */
  const moves = [
    ["First", "Home", () => 0],
    ["Previous", "ArrowLeft", () => Math.max(current - 1, 0)],
    ["Next", "ArrowRight", () => (current < last ? current + 1 : Math.min(cycle ?? last, last))],
    ["Last", "End", () => last],
  ];
  const entries = steps.map((step, position) => button(`${position + 1}. ${legible(callOf(step))}`, () => position));
  const list = html(
    "ol",
    {},
    entries.map((entry, position) => html("li", position >= (cycle ?? Infinity) ? { class: "repeated" } : {}, entry)),
  );
  const counter = html("span", { class: "counter", role: "status" });
  const [source, state] = [html("div", { class: "source" }), html("div", { class: "state" })];
  /** @param {number} position */
  const show = position => {
    const hasFocus = list.contains(document.activeElement);
    current = position;
    entries.forEach((entry, other) => {
      entry.setAttribute("aria-current", other === position ? "step" : "false");
      entry.tabIndex = other === position ? 0 : -1;
    });
    if (hasFocus) entries[position].focus({ preventScroll: true });
    reveal();
    counter.textContent = `Step ${position + 1} of ${steps.length}`;
    const [place, text] = events[steps[position].source ?? -1] ?? ["", steps[position].event];
    source.replaceChildren(html("pre", {}, legible(text)), html("p", { class: "aside" }, place));
    state.replaceChildren(
      html(
        "div",
        {},
        drawState(steps, position),
        position === last &&
          failingPart.length > 0 && [
            html("h4", {}, "In the goal"),
            html(
              "dl",
              {},
              failingPart.map(row => line(row)),
            ),
          ],
      ),
    );
  };
  const reveal = () => list.scrollTo(0, entries[current].offsetTop - list.clientHeight / 2);
  const section = part(
    "trace",
    "Trace",
    html(
      "dl",
      { class: "instance" },
      instance.map(row => line(row)),
    ),
    html(
      "div",
      { class: "controls" },
      moves.map(([label, , target]) => button(label, target)),
      counter,
      html("span", { class: "aside" }, "Keys: ← → Home End"),
    ),
    html("div", { class: "stepper" }, list, source, state),
    ending && html("p", { class: "ending" }, ending),
  );
  // A click anywhere in it gives it the keys.
  section.tabIndex = -1;
  section.addEventListener("keydown", event => {
    const move = moves.find(([, key]) => key === event.key);
    if (!move || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    show(move[2]());
  });
  show(last);
  // The list has no height until it is in the page.
  queueMicrotask(reveal);
  return section;
}
