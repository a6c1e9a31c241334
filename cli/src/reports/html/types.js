// The shape of the page's data, for the type checker. `data.rs` and `traces.rs` write it. This file is not in the page.

/** @typedef {[string, string]} Pair */
/** @typedef {Node | string | false | null | undefined | Children} Child */
/** @typedef {{ [index: number]: Child, length: number }} Children */
/** @typedef {Record<string, string | number | boolean>} Attributes */

/**
 * @typedef {object} Step
 * @property {string} event
 * @property {number | null} source Its number in `events`.
 * @property {Pair[]} parameters
 * @property {Pair[] | null} changes Null if there is no next state.
 */

/** @typedef {{ instance: Pair[], steps: Step[], cycle: number | null, ending: string | null }} Trace */

/**
 * @typedef {object} Obligation
 * @property {number} component
 * @property {string} name
 * @property {string} kind
 * @property {string} status
 * @property {boolean} isRequired
 * @property {string} [by]
 * @property {boolean} isCached
 * @property {number} millis
 * @property {string} place
 * @property {string} goal
 * @property {[first: number, end: number][]} hypotheses
 * @property {number[]} [used]
 * @property {string} [reason]
 * @property {string} [cause]
 * @property {string[]} [advice]
 * @property {number} [trace]
 * @property {Pair[]} [failingPart]
 * @property {number[]} scripts
 * @property {string} [foundScript]
 * @property {{ message: string, goal: string | null }} [scriptError]
 * @property {{ isConfirmed: boolean, rows: Pair[] }} [counterexample]
 * @property {string} prefix Added by `prepare`.
 * @property {string} text Added by `prepare`.
 */

/**
 * @typedef {object} Component
 * @property {number} project
 * @property {string} name
 * @property {string} kind
 * @property {[link: string, to: number][]} links
 * @property {number} number Added by `prepare`.
 * @property {string} title Added by `prepare`.
 * @property {Obligation[]} obligations Added by `prepare`.
 */

/**
 * @typedef {object} Page
 * @property {{ name: string | null, isIllFormed: boolean }[]} projects
 * @property {Component[]} components
 * @property {{ severity: string, place: string, message: string, line: string | null, remarks: string[] }[]} diagnostics
 * @property {Obligation[]} obligations
 * @property {{ title: string, status: string, text: string }[]} properties
 * @property {Pair[]} hypotheses
 * @property {Pair[]} scripts
 * @property {Trace[]} traces
 * @property {Pair[]} events
 */
