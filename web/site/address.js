// The page's address: its query names what is open, and its fragment a place in the run.

/** @import { Place } from "./types.js" */

const LEVELS = ["language", "processor", "machine"];

/** The fragment's fields. */
export function fragment() {
  return new URLSearchParams(location.hash.slice(1));
}

/**
 * The place that the address names, if it names one. It throws if a field cannot be read.
 * @returns {Place | undefined}
 */
export function placeInAddress() {
  const fields = fragment();
  /** @type {Place} */
  const place = {};
  for (const name of /** @type {const} */ (["step", "branch", "stop"])) {
    const text = fields.get(name);
    if (text === null) continue;
    // The window writes large numbers with commas, and people copy them.
    const digits = text.replace(/[,_]/g, "");
    if (!(name === "step" ? /^\d{1,15}$/ : /^\d{1,9}$/).test(digits)) {
      throw new Error(`The address has ${name}=${text}, which is not the number of a ${name}.`);
    }
    place[name] = Number(digits);
  }
  const level = fields.get("level");
  if (level !== null) {
    if (!LEVELS.includes(level)) throw new Error(`The address has level=${level}; the levels are ${LEVELS.join(", ")}.`);
    place.level = level;
  }
  return Object.keys(place).length > 0 ? place : undefined;
}

/**
 * A place as the fields of a fragment.
 * @param {Place} [place]
 */
export function placeFields({ step, level, branch, stop } = {}) {
  const given = Object.entries({ step, level, branch, stop }).filter(([, value]) => value !== null && value !== undefined);
  return given.map(([name, value]) => `${name}=${value}`);
}

/**
 * An address of this page.
 * @param {string} query such as `open=run.rtr`, or nothing
 * @param {string[]} fields those of the fragment
 */
export function addressOf(query, fields) {
  return Object.assign(new URL(location.href), { search: query, hash: fields.join("&") }).href;
}

/**
 * A query of one field, with the slashes of a path left readable.
 * @param {string} name
 * @param {string} path
 */
export function queryOf(name, path) {
  return `${name}=${encodeURIComponent(path).replaceAll("%2F", "/")}`;
}
