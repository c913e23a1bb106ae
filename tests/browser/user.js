// A user at the site, who finds controls by their names and uses the real mouse and keyboard on them.

import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import { launch, retrace, serve } from "./site.js";

/** @import { Browser, Page } from "playwright-core" */
/** @import { TestContext } from "node:test" */

/** Long enough for anything on a loaded machine; it is there only to end a hang. */
const HANG = 120_000;

/** WebGL in software costs by the pixel, and no test looks at pixels. */
const SCALE = 0.5;

/** A scratch folder. Its `class` is what `retrace export --site` wrote for a lesson, and is served at `address`. */
export const folder = mkdtempSync(join(tmpdir(), "retrace-"));
retrace(folder, ["export", "ttm-calls", "--site", "class"]);
export const address = `${await serve(folder)}class/`;
const sharedBrowser = await launch(`--force-device-scale-factor=${SCALE}`);
after(async () => {
  await sharedBrowser.close();
  rmSync(folder, { recursive: true });
});

/**
 * Writes a file in the scratch folder, and gives its path.
 * @param {string} name
 * @param {string | Uint8Array} content
 */
export function write(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

/**
 * Tries something until it gives a result.
 * @template T
 * @param {() => Promise<T | undefined | false> | T | undefined | false} attempt
 * @param {() => Promise<string> | string} [explain]
 */
export async function until(attempt, explain = () => `still not ${attempt}`) {
  for (const end = Date.now() + HANG; Date.now() < end; await sleep(50)) {
    const result = await attempt();
    if (result) return result;
  }
  assert.fail(await explain());
}

export class User {
  /** @param {Page} page */
  constructor(page) {
    this.page = page;
  }

  /**
   * Opens an address of the site in a new profile. The test fails if a script does, or asks another host for anything.
   * @param {TestContext} test
   * @param {string} relative
   * @param {Browser} [browser] one in which scripts are expected to fail
   */
  static async at(test, relative, browser) {
    const context = await (browser ?? sharedBrowser).newContext({
      viewport: { width: 1280, height: 800 },
      deviceScaleFactor: browser ? 1 : SCALE,
      permissions: ["clipboard-write"],
    });
    context.setDefaultTimeout(HANG);
    /** @type {string[]} */
    const faults = [];
    context.on("weberror", (error) => browser || faults.push(String(error.error().stack)));
    context.on("request", (it) => new URL(it.url()).origin === new URL(address).origin || faults.push(it.url()));
    test.after(async () => {
      await context.close();
      assert.deepEqual(faults, []);
    });
    const user = new User(await context.newPage());
    await user.page.goto(new URL(relative, address).href);
    return user;
  }

  /** @param {string} command */
  execute(command) {
    return this.page.evaluate((line) => window.retrace.execute(line), command);
  }

  async step() {
    return (await this.execute("where")).step;
  }

  /** Waits until the worker has answered everything, and the panes show it. */
  async settle() {
    const isCalm = async () => {
      for (let frames = 0; frames < 3; frames++) {
        await new Promise(requestAnimationFrame);
        if (!(await window.retrace.isSettled())) return false;
      }
      return true;
    };
    await until(() => this.page.evaluate(isCalm));
  }

  controls() {
    return this.page.evaluate(() => window.retrace.controls());
  }

  /**
   * Waits for the control that reads just so, or else for one that starts so.
   * @param {string | RegExp} name
   */
  sees(name) {
    const find = async () => {
      const controls = await this.controls();
      if (name instanceof RegExp) return controls.find((it) => name.test(it.name));
      return controls.findLast((it) => it.name === name) ?? controls.find((it) => it.name.startsWith(name));
    };
    return until(find, async () => {
      const shown = (await this.controls()).map((it) => it.name).join(" | ");
      return `nothing reads ${name} at ${this.page.url()}: ${await this.page.locator("body").innerText()} ${shown}`;
    });
  }

  /**
   * Clicks a control, without waiting for what that starts.
   * @param {string | RegExp} name
   * @param {"left" | "right"} [button]
   */
  async strike(name, button = "left") {
    const { x, y, width, height } = await this.sees(name);
    const canvas = await this.page.locator("canvas").boundingBox();
    const point = /** @type {const} */ ([(canvas?.x ?? 0) + x + width / 2, (canvas?.y ?? 0) + y + height / 2]);
    await this.page.mouse.move(...point);
    await this.page.evaluate(() => new Promise(requestAnimationFrame));
    await this.page.mouse.click(...point, { button });
  }

  /**
   * Clicks some controls, one after another.
   * @param {...(string | RegExp)} names
   */
  async click(...names) {
    for (const name of names) {
      await this.sees(name);
      await this.settle();
      await this.strike(name);
    }
    await this.settle();
  }

  /**
   * Chooses from the menu of something.
   * @param {string | RegExp} name
   * @param {string} item
   */
  async choose(name, item) {
    await this.strike(name, "right");
    await this.click(item);
  }

  /** @param {string} key */
  async press(key) {
    await this.page.keyboard.press(key);
    await this.settle();
  }

  /**
   * Replaces the text of the field that has the focus.
   * @param {string} text
   */
  async retype(text) {
    await this.page.evaluate((pasted) => navigator.clipboard.writeText(pasted), text);
    await this.press("Control+a");
    await this.press("Control+v");
  }

  /**
   * Types a line in a field.
   * @param {string} field
   * @param {string} text
   */
  async enter(field, text) {
    await this.click(field);
    await this.page.keyboard.type(text);
    await this.press("Enter");
  }

  /**
   * Opens files of this computer through the picker.
   * @param {...string} paths
   */
  async pick(...paths) {
    const [chooser] = await Promise.all([this.page.waitForEvent("filechooser"), this.click("File", "Open…")]);
    await chooser.setFiles(paths);
  }

  /**
   * Does something that downloads a file, and gives the path of that in the scratch folder.
   * @param {() => Promise<unknown>} act
   */
  async download(act) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), act()]);
    await download.saveAs(join(folder, download.suggestedFilename()));
    return join(folder, download.suggestedFilename());
  }

  /** Reloads the page, once its address names the present step. */
  async reload() {
    const step = await this.step();
    await until(() => this.page.url().includes(`#step=${step}&`));
    await sleep(800);
    await this.page.reload();
    await this.settle();
  }

  /**
   * Waits for a message above the window.
   * @param {RegExp} words
   */
  isTold(words) {
    return this.page.locator("#notice").filter({ hasText: words }).waitFor();
  }
}
