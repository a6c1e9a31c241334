// Every text of the model enters the page as a text node or an attribute's value, and never as markup.

/**
 * @template {Element} T
 * @param {T} node @param {Attributes} attributes @param {Child[]} children
 */
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  for (const child of children) {
    if (Array.isArray(child)) fill(node, {}, child);
    else if (typeof child === "string" || child instanceof Node) node.append(child);
  }
  return node;
}

/**
 * @template T
 * @param {T | null | undefined} value
 * @returns {T}
 */
function present(value) {
  if (value === null || value === undefined) throw new Error("the page lacks one of its parts");
  return value;
}

/** @param {string} tag @param {Attributes} attributes @param {Child[]} children */
const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

/** @param {string} tag @param {Attributes} attributes @param {Child[]} children */
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @param {string} id */
const byId = id => present(document.getElementById(id));

/** @param {string} id */
const valueOfField = id => /** @type {HTMLInputElement | HTMLSelectElement} */ (byId(id)).value;

/** @param {number} count @param {string} noun */
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

// Common fonts lack some of Event-B's signs. One that would be drawn as an empty box is spelled in ASCII.
const legible = (() => {
  /** @type {Record<string, string>} */
  const rare = { "⦂": "oftype", "⩤": "<<|", "⩥": "|>>", "⤔": ">+>", "⤀": "+->>", "⤖": ">->>", "⇸": "+->" };
  const canvas = Object.assign(document.createElement("canvas"), { width: 24, height: 24 });
  const pen = present(canvas.getContext("2d", { willReadFrequently: true }));
  pen.font = `16px ${getComputedStyle(document.documentElement).getPropertyValue("--mono")}`;
  /** @param {string} sign */
  const picture = sign => {
    pen.clearRect(0, 0, 24, 24);
    pen.fillText(sign, 2, 18);
    return pen.getImageData(0, 0, 24, 24).data.join();
  };
  const unassigned = picture("\u0378");
  const missing = Object.keys(rare).filter(sign => picture(sign) === unassigned);
  return (/** @type {string} */ formula) => missing.reduce((text, sign) => text.replaceAll(sign, rare[sign]), formula);
})();

// The worst comes first. Each has a sign and a word, so that colour is never the only clue.
/** @type {Record<string, { sign: string, word: string }>} */
const STATUSES = {
  refuted: { sign: "✗", word: "refuted" },
  open: { sign: "?", word: "open" },
  excused: { sign: "!", word: "not required" },
  interrupted: { sign: "–", word: "interrupted" },
  trusted: { sign: "≈", word: "trusted" },
  proved: { sign: "✓", word: "proved" },
};

/** @param {Obligation} obligation */
const statusOf = ({ status, isRequired }) =>
  !isRequired && (status === "refuted" || status === "open") ? "excused" : status;

/** @param {string} status */
const badge = (status, word = STATUSES[status].word) =>
  html("span", { class: `badge ${status}` }, html("span", { "aria-hidden": true }, STATUSES[status].sign), " ", word);

// Pairs of a status and its count, for the statuses that occur, the worst first.
/** @param {Obligation[]} obligations */
const tally = obligations =>
  Object.keys(STATUSES)
    .map(
      status => /** @type {[string, number]} */ ([status, obligations.filter(one => statusOf(one) === status).length]),
    )
    .filter(([, count]) => count > 0);
