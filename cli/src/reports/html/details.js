// What is shown of one obligation when its row is opened.

// A sequent with more hypotheses than this starts with only its last ones.
const FEW_HYPOTHESES = 12;

/** @param {string} name @param {Child} heading @param {Child[]} content */
const part = (name, heading, ...content) => html("section", { class: name }, html("h3", {}, heading), content);

/** @param {[Child, string]} row @param {Attributes} attributes */
const line = ([label, formula], attributes = {}) =>
  html("div", attributes, html("dt", {}, label), html("dd", {}, legible(formula)));

/** @param {Obligation} obligation @param {Page} data */
function drawDetails(obligation, data) {
  const { place, millis, isCached, reason, counterexample, scriptError, foundScript, advice, trace } = obligation;
  const facts = [place, `${millis.toFixed(1)} ms`, isCached && "from the cache"].filter(Boolean).join(" · ");
  return [
    html("p", { class: "aside" }, facts),
    reason && html("p", { class: "reason" }, reason),
    advice && html("p", { class: "advice" }, advice.join(" ")),
    trace !== undefined && drawTrace(data.traces[trace], obligation.failingPart ?? [], data.events),
    counterexample &&
      part(
        "counterexample",
        counterexample.isConfirmed ? "Counterexample" : "Unconfirmed counterexample",
        html(
          "dl",
          {},
          counterexample.rows.map(row => line(row)),
        ),
      ),
    drawSequent(obligation, data),
    obligation.scripts
      .map(number => data.scripts[number])
      .map(([place, text]) =>
        part("script", ["Script ", html("span", { class: "aside" }, place)], html("pre", {}, text)),
      ),
    scriptError &&
      part(
        "broken",
        "The script is broken",
        html("p", {}, scriptError.message),
        scriptError.goal && html("pre", {}, scriptError.goal),
      ),
    foundScript && part("script", "A script that replays with no solver", html("pre", {}, foundScript)),
  ];
}

/** @param {Obligation} obligation @param {Page} data */
function drawSequent({ hypotheses, used, goal }, data) {
  const listed = hypotheses.flatMap(([first, end]) => Array.from({ length: end - first }, (_, index) => first + index));
  const all = [...new Set([...listed, ...(used ?? [])])];
  const few = used ?? all.slice(-FEW_HYPOTHESES);
  const [list, caption, toggle] = [html("dl"), html("span", { class: "aside" }), html("button", { type: "button" })];
  let showsAll = all.length <= FEW_HYPOTHESES;
  /** @param {number} number */
  const hypothesis = number => {
    const [label, formula] = data.hypotheses[number];
    if (!used) return line([label, formula]);
    const isUsed = used.includes(number);
    const mark = html("span", { class: "mark" }, isUsed ? "used" : "");
    return line([[mark, label], formula], { class: isUsed ? "used" : "unused" });
  };
  const draw = () => {
    list.replaceChildren(...(showsAll ? all : few).map(hypothesis), line(["⊢", goal], { class: "claim" }));
    const total = all.length === 1 ? "1 hypothesis" : `${all.length} hypotheses`;
    caption.textContent = used
      ? `the proof used ${used.length} of ${total}`
      : showsAll
        ? total
        : `the last ${few.length} of ${total}`;
    toggle.textContent = showsAll ? (used ? "Show only those used" : "Show fewer") : "Show all";
  };
  toggle.addEventListener("click", () => {
    showsAll = !showsAll;
    draw();
  });
  draw();
  return part("sequent", ["Sequent ", caption, " ", few.length < all.length && toggle], list);
}
