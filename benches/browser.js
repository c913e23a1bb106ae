// Compares the site in Chromium with the native program: see docs/browser.md. Build both first, with `scripts/web` and
// `cargo build --release`.

import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";

import { SITE, TARGET, launch, serve } from "../tests/browser/site.js";

/** @typedef {{ cpu: number, elapsed: number }} Time in milliseconds */

const PAIRS = Number(process.argv[2] ?? 5);
const STEPS = 200_000_000;
const PROGRAMS = ["collatz.ttm", "segments.temac", "shuffle.porc"];
const NATIVE = process.env.RETRACE ?? join(TARGET, "release/retrace");

const folder = mkdtempSync(join(tmpdir(), "retrace-"));
cpSync(SITE, folder, { recursive: true });
cpSync(join(import.meta.dirname, "targets/programs"), folder, { recursive: true });
const [address, browser] = [await serve(folder), await launch()];

/**
 * The time in which the native program runs or records the first steps of a program. It interprets them, as a browser does.
 * @param {string[]} words
 * @returns {Time}
 */
function native(words) {
  const began = performance.now();
  const script = 'TIMEFORMAT="%U %S"; time "$@" > /dev/null';
  const options = { cwd: folder, env: { ...process.env, RETRACE_INTERPRET: "1" } };
  const { stderr } = spawnSync("bash", ["-c", script, "-", NATIVE, ...words, "--max-steps", `${STEPS}`], options);
  const times = /stopped at the limit[^]*\n(\S+) (\S+)\n$/.exec(String(stderr));
  if (!times) throw new Error(String(stderr));
  return { cpu: 1000 * (Number(times[1]) + Number(times[2])), elapsed: performance.now() - began };
}

/**
 * The time of a command in a new profile, which has nothing cached; with no command, that of opening the page. The
 * processor's time is that of the page's process, which does not draw the pixels.
 * @param {string} query
 * @param {string} [command]
 * @returns {Promise<Time>}
 */
async function inBrowser(query, command) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  await page.goto(`${address}style.css`);
  const protocol = await page.context().newCDPSession(page);
  await protocol.send("Performance.enable");
  const now = async () => {
    const { metrics } = await protocol.send("Performance.getMetrics");
    return { cpu: 1000 * (metrics.find((it) => it.name === "ProcessTime")?.value ?? NaN), elapsed: performance.now() };
  };
  let began = await now();
  await page.goto(address + query);
  await page.evaluate(() => window.retrace.execute("where").then(() => new Promise(requestAnimationFrame)));
  if (command) {
    began = await now();
    const { step } = await page.evaluate((line) => window.retrace.execute(line), command);
    if (step !== STEPS) throw new Error(`the run ended at step ${step}`);
  }
  const ended = await now();
  await page.close();
  return { cpu: ended.cpu - began.cpu, elapsed: ended.elapsed - began.elapsed };
}

/**
 * Prints the medians of some pairs of times, and of their ratios.
 * @param {string} name
 * @param {string[]} words
 * @param {() => Promise<Time>} inPage
 */
async function compare(name, words, inPage) {
  /** @type {Time[][]} */
  const pairs = [];
  for (let pair = 0; pair < PAIRS; pair++) pairs.push([native(words), await inPage()]);
  const median = (/** @type {(pair: Time[]) => number} */ of) => pairs.map(of).sort((a, b) => a - b)[PAIRS >> 1];
  const times = [0, 1].map((side) => median((pair) => pair[side].cpu).toFixed(0));
  const ratios = [median(([a, b]) => b.cpu / a.cpu), median(([a, b]) => b.elapsed / a.elapsed)];
  console.log(`| ${[name, ...times, ...ratios.map((ratio) => ratio.toFixed(2))].join(" | ")} |`);
}

const size = readdirSync(SITE).reduce((sum, name) => sum + gzipSync(readFileSync(join(SITE, name))).length, 0);
console.log(`The site is ${(size / 1e6).toFixed(2)} MB with gzip.\n`);
console.log("| | native, ms of CPU | Chromium, ms of CPU | ratio | ratio of elapsed times |\n| --- | --- | --- | --- | --- |");
await compare("opening the invoice", ["run", "collatz.ttm"], () => inBrowser("?file=examples/ttm/invoice.ttm"));
for (const program of PROGRAMS) {
  const record = ["record", program, "-o", "run.rtr"];
  await compare(`recording \`${program}\``, record, () => inBrowser(`?open=${program}`, `goto ${STEPS}`));
}
await browser.close();
rmSync(folder, { recursive: true });
