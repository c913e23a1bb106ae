import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */

const RETRACE = process.env.RETRACE ?? "retrace";
const browser = await chromium.launch({
  executablePath: execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
  args: ["--host-resolver-rules=MAP * ~NOTFOUND"],
  // Users' browsers drop changes of address that come too fast, so this one must too.
  ignoreDefaultArgs: ["--disable-ipc-flooding-protection"],
});
after(() => browser.close());

/**
 * Exports a bundled lesson or a recording, and gives the page's name.
 * @param {string} name
 * @param {...string} options
 */
export function exported(name, ...options) {
  execFileSync(RETRACE, ["export", name, "--html", `${name}.html`, ...options]);
  return `${name}.html`;
}

/**
 * Records a program, which need not succeed, and gives the recording's name.
 * @param {string} name
 * @param {string} program
 * @param {...string} options
 */
export function recorded(name, program, ...options) {
  writeFileSync(name, program);
  spawnSync(RETRACE, ["record", name, "-o", `${name}.rtr`, ...options]);
  return `${name}.rtr`;
}

/**
 * Opens a page in a new profile. The test fails if the page's script does.
 * @param {import("node:test").TestContext} test
 * @param {string} address A file's name, and perhaps a fragment.
 * @param {import("playwright-core").BrowserContextOptions} options
 */
export async function open(test, address, options = {}) {
  const page = await browser.newPage(options);
  /** @type {Error[]} */
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  test.after(async () => {
    await page.close();
    assert.deepEqual(errors, []);
  });
  await page.goto(new URL(address, pathToFileURL("./")).href);
  return page;
}

/**
 * Changes the fragment, as by typing in the address bar, and waits until the page has followed it.
 * @param {Page} page
 * @param {string} fragment
 */
export function follow(page, fragment) {
  return page.evaluate(
    (hash) =>
      new Promise((done) => {
        addEventListener("hashchange", () => done(undefined), { once: true });
        location.hash = hash;
      }),
    fragment,
  );
}

/**
 * @param {Page} page
 * @param {string} fragment
 */
export const awaitAddress = (page, fragment) => page.waitForURL((url) => url.hash === fragment);

/**
 * @param {Page} page
 * @param {string} selector
 * @param {RegExp} expected
 */
export async function says(page, selector, expected) {
  assert.match((await page.textContent(selector)) ?? "", expected);
}

/** @param {Page} page */
export const step = async (page) => Number((await page.innerText("#link")).replace(/\D/g, ""));
/** @param {Page} page */
export const line = async (page) => Number(await page.getAttribute(".now", "data-number"));

/**
 * @param {Page} page
 * @param {string} prediction
 */
export async function predict(page, prediction) {
  await page.fill("#prediction", prediction);
  await page.keyboard.press("Enter");
  return page.innerText("#verdict");
}
