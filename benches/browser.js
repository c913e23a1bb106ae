// Compares the site in Chromium with the native program: see docs/browser.md. Build both first, with `scripts/web` and
// `cargo build --release`.

import { cpSync, mkdtempSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";

import { SITE, TARGET, launch, retrace, serve } from "../tests/browser/site.js";

const PAIRS = 5;
const STEPS = 200_000_000;
const PROGRAMS = ["sorting.b", "collatz.ttm", "segments.temac", "shuffle.porc"];
const NATIVE = process.env.RETRACE ?? join(TARGET, "release/retrace");

const folder = mkdtempSync(join(tmpdir(), "retrace-"));
cpSync(SITE, folder, { recursive: true });
cpSync(join(import.meta.dirname, "targets/programs"), folder, { recursive: true });
const [address, browser] = [await serve(folder), await launch()];

/**
 * The milliseconds in which the native program runs or records the first steps of a program.
 * @param {string[]} words
 */
function native(words) {
  const began = performance.now();
  try {
    retrace(folder, [...words, "--max-steps", String(STEPS)], NATIVE);
  } catch (error) {
    if (!String(error).includes("stopped at the limit")) throw error;
  }
  return performance.now() - began;
}

/**
 * Measures something in a new profile, which has nothing cached.
 * @template T
 * @param {string} query
 * @param {(steps: number) => Promise<T>} measure runs in the page
 */
async function inBrowser(query, measure) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  await page.goto(address + query);
  const result = await page.evaluate(measure, STEPS);
  await page.close();
  return result;
}

/**
 * Prints the medians of some pairs of times, and of their ratios.
 * @param {string} name
 * @param {() => number} inNative
 * @param {() => Promise<number>} inPage
 */
async function compare(name, inNative, inPage) {
  /** @type {number[][]} */
  const pairs = [];
  for (let pair = 0; pair < PAIRS; pair++) pairs.push([inNative(), await inPage()]);
  const median = (/** @type {number[]} */ values) => values.sort((a, b) => a - b)[PAIRS >> 1];
  const [one, other] = [0, 1].map((side) => median(pairs.map((pair) => pair[side])).toFixed(0));
  console.log(`| ${name} | ${one} | ${other} | ${median(pairs.map(([a, b]) => b / a)).toFixed(2)} |`);
}

const size = readdirSync(SITE).reduce((sum, name) => sum + gzipSync(readFileSync(join(SITE, name))).length, 0);
console.log(`The site is ${(size / 1e6).toFixed(2)} MB with gzip.\n`);
console.log("| | native, ms | Chromium, ms | ratio |\n| --- | --- | --- | --- |");
await compare(
  "the invoice is ready, against running `collatz.ttm`",
  () => native(["run", "collatz.ttm"]),
  () =>
    inBrowser("?file=examples/ttm/invoice.ttm", async () => {
      await window.retrace.execute("where");
      await new Promise(requestAnimationFrame);
      return performance.now();
    }),
);
for (const program of PROGRAMS) {
  await compare(
    `recording \`${program}\``,
    () => native(["record", program, "-o", "run.rtr"]),
    () =>
      inBrowser(`?open=${program}`, async (steps) => {
        await window.retrace.execute("where");
        const began = performance.now();
        const { step } = await window.retrace.execute(`goto ${steps}`);
        if (step !== steps) throw new Error(`the run ended at step ${step}`);
        return performance.now() - began;
      }),
  );
}
await browser.close();
rmSync(folder, { recursive: true });
