// The run that the page holds, and helpers. All that comes from the run is put in the page as text nodes.
"use strict";

/**
 * @typedef {[from: number, to: number, label: string]} Mark
 * @typedef {object} Item A variable, a register or a call.
 * @property {string} name
 * @property {string} value
 * @property {string | null} note
 * @property {Mark[]} [marks]
 * @property {Item[]} [children]
 * @property {boolean} [isLocal]
 *
 * @typedef {{before: number | null, groups: [number, number][], others: number}} ListChanges
 * @typedef {{caption: string, text: string, failed: boolean}} Shown
 *
 * @typedef {object} State One instant. Its lists are places in the run's parts.
 * @property {number} step
 * @property {[source: number, line: number, column: number] | null} at
 * @property {number} stack
 * @property {number} variables
 * @property {number} registers
 * @property {string} [instructions]
 * @property {number} [cutDepth] How deep the stack is, if only its innermost calls are listed.
 *
 * @typedef {object} Track The states of one branch at one level.
 * @property {number} branch
 * @property {string} level
 * @property {State[]} states
 * @property {[from: number, until: number][]} spans The stretches in which no step of the level is left out.
 *
 * @typedef {object} Branch
 * @property {string} change
 * @property {number} end
 * @property {"normal" | "failed" | "cut"} outcome
 * @property {string} ending
 * @property {[step: number, text: string, isTyped: boolean][]} transcript
 * @property {boolean} isTranscriptCut
 *
 * @typedef {{text: string, code: boolean, strong: boolean, emphasis: boolean}} Span
 * @typedef {{kind: string, depth: number, marker: string, spans: Span[]}} Block
 *
 * @typedef {object} Stop
 * @property {number} track
 * @property {number} step
 * @property {string} heading
 * @property {Block[]} note
 * @property {(Shown & {item: string})[]} shown
 * @property {{first: number, items: number[][]}} followed What each item shows at the track's states from `first` on.
 * @property {Block[] | null} question
 * @property {string | null} answer
 * @property {number} radix
 *
 * @typedef {object} Run
 * @property {string} title
 * @property {string} program
 * @property {string} machine
 * @property {string} highest The program's highest level.
 * @property {string | null} debugger The address of the same run in the full debugger.
 * @property {Track[]} tracks
 * @property {Stop[]} stops
 * @property {Record<number, Branch>} branches
 * @property {{name: string, text: string}[]} sources
 * @property {(Item | Shown | ListChanges | number[])[]} parts
 */

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @param {string} id */
const field = (id) => /** @type {HTMLInputElement} */ (byId(id));
/** @type {Run} */
const run = JSON.parse(byId("run").textContent);

/** What is on view: a track, one of its states, and a stop. `asked` is the step that was asked for, held or not. */
const view = { track: 0, index: 0, stop: 0, asked: 0 };
const track = () => run.tracks[view.track];
const state = () => track().states[view.index];
const branch = () => run.branches[track().branch];

/** @param {number} number */
const grouped = (number) => number.toLocaleString("en");
/** @param {Track} track */
const levelName = ({ level }) => (level === "processor" && run.highest === level ? "source" : level);

/**
 * The stretch of a track that covers a step, if one does.
 * @param {Track} track
 * @param {number} step
 */
const spanAt = ({ spans }, step) => spans.find(([from, until]) => from <= step && step < until);

/** The place of the first state from which no step is left out up to the present one. */
function spanStart() {
  const [from] = spanAt(track(), state().step) ?? [state().step];
  return track().states.findIndex(({ step }) => step >= from);
}

/**
 * A list. A long one of variables is kept as the numbered groups in which it differs from the one before.
 * @param {number} place
 * @returns {Item[]}
 */
function list(place) {
  const part = /** @type {number[] | ListChanges} */ (run.parts[place]);
  if (Array.isArray(part)) return part.map((item) => /** @type {Item} */ (run.parts[item]));
  /** @type {Map<number, number>} */
  const groups = new Map();
  for (let changes = part; changes; changes = /** @type {ListChanges} */ (run.parts[changes.before ?? -1])) {
    for (const [number, group] of changes.groups) if (!groups.has(number)) groups.set(number, group);
  }
  const { compare } = new Intl.Collator("en", { numeric: true });
  return [...groups.values()]
    .flatMap(list)
    .sort((a, b) => compare(a.name, b.name))
    .concat(list(part.others));
}

/**
 * @param {string} tag
 * @param {string} className
 * @param {...(Node | string)} content
 */
function element(tag, className, ...content) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...content);
  return made;
}

/**
 * Text with a picture in place of each control character that does not lay out a page.
 * @param {string} text
 */
function visible(text) {
  const picture = (/** @type {string} */ control) => String.fromCharCode(0x2400 + control.charCodeAt(0));
  // eslint-disable-next-line no-control-regex
  return text.replace(/\r/g, "").replace(/[\0-\x08\x0b\x0e-\x1f]/g, picture);
}

/**
 * Marks a button as having nothing to do. Unlike `disabled`, this leaves the keyboard's focus on it.
 * @param {string} id
 * @param {boolean} isIdle
 */
const setIdle = (id, isIdle) => byId(id).setAttribute("aria-disabled", `${isIdle}`);

/**
 * What was kept under a key, if anything. A browser may keep nothing for a file or a frame.
 * @param {string} key
 * @returns {unknown}
 */
function recall(key) {
  try {
    return JSON.parse(localStorage.getItem(`retrace-page ${key}`) ?? "null");
  } catch {
    return null;
  }
}

/**
 * @param {string} key
 * @param {unknown} value
 */
function remember(key, value) {
  try {
    localStorage.setItem(`retrace-page ${key}`, JSON.stringify(value));
  } catch {
    // It then lasts until the page is closed.
  }
}
