// Small screens, and the marks on what has failed or been cut.
import assert from "node:assert/strict";
import { test } from "node:test";
import { exported, follow, open, recorded, says } from "./common.js";

const PHONE = { viewport: { width: 390, height: 700 }, hasTouch: true };

/**
 * Whether an element is what a user sees at its own middle.
 * @param {import("./common.js").Page} page
 * @param {string} selector
 */
const isInSight = (page, selector) =>
  page.locator(selector).evaluate((element) => {
    const { x, y, width, height } = element.getBoundingClientRect();
    return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
  });

test("large type fits a phone, with targets for a finger", async (t) => {
  for (const name of ["addition.html", exported("bug-hunt")]) {
    const page = await open(t, name, PHONE);
    await page.tap("#large");
    for (const fragment of ["#stop=2", "#stop=4", "#step=5&stop=6", "#stop=6"]) {
      await follow(page, fragment);
      const misfits = await page.locator("html, #page, button, select, input, a").evaluateAll((elements) =>
        elements
          .filter((element) => {
            const { width, height, right } = element.getBoundingClientRect();
            const overflows = element.matches("html, #page") && element.scrollWidth > innerWidth;
            return element.checkVisibility() && (width < 44 || height < 44 || right > innerWidth || overflows);
          })
          .map((element) => element.id || element.tagName),
      );
      assert.deepEqual(misfits, [], name + fragment);
    }
  }
});

test("the verdict scrolls into sight", async (t) => {
  for (const options of [PHONE, { viewport: { width: 1000, height: 500 } }]) {
    const page = await open(t, "addition.html#stop=3", options);
    await page.click("#large");
    await page.locator("#reveal").evaluate((button) => button.scrollIntoView({ block: "end" }));
    await page.click("#reveal");
    assert.ok(await isInSight(page, "#verdict"));
  }
});

test("on a phone, a button after the note leads to the top of the next", async (t) => {
  const page = await open(t, "addition.html#stop=3", PHONE);
  await page.tap("#large");
  await page.tap("#onward");
  await says(page, "#heading", /At the bottom/);
  assert.ok(await isInSight(page, "#heading"));
});

test("the source scrolls sideways to the current call, and back", async (t) => {
  const page = await open(t, exported(recorded("wide.ttm", `#<PS;${"x".repeat(150)}#<AD;1;2>>\n`)), PHONE);
  for (const isScrolled of [true, false]) {
    assert.ok(await isInSight(page, ".now mark"));
    assert.equal(await page.locator("#source").evaluate((pane) => pane.scrollLeft > 0), isScrolled);
    await page.tap("#forward");
  }
});

test("a failed run is marked", async (t) => {
  const page = await open(
    t,
    exported(recorded("fails.b", 'GET "libhdr"\nLET start() BE\n{ LET n = 0\n  writen(1 / n)\n}\n')),
  );
  await says(page, "#outcome:visible", /^The run fails at step/);
  assert.ok(await page.isHidden("#ending"));
  await page.keyboard.press("End");
  await says(page, "#ending.failed:visible", /^The run failed: ./);
  await says(page, ".now", /1 \/ n/);
  assert.ok(await (await open(t, "squares.html")).isHidden("#outcome"));
});

test("a cut run and a cut stack are marked", async (t) => {
  const program = 'GET "libhdr"\nLET deep(n) = 1 + deep(n + 1)\nLET start() BE deep(0)\n';
  const page = await open(t, exported(recorded("deep.b", program, "--max-steps", "2000")));
  await says(page, "#outcome:visible", /^The recording is cut at step 2,000/);
  await says(page, "#stack-title", /^Stack$/);
  await page.keyboard.press("End");
  await says(page, "#ending:visible", /cut here, before the program ended/);
  await says(page, "#stack-title", /cut to the innermost 100 calls/);
  await says(page, "#stack", /outer calls are left out.$/);
});

test("a screen reader is told each step, and every control has a name", async (t) => {
  const page = await open(t, "squares.html");
  await page.click("#forward");
  await says(page, "#spoken[role=status]", /^Step \d+, line 6. writef/);
  assert.doesNotMatch(await page.locator("body").ariaSnapshot(), /- (button|slider|combobox|textbox|link)(?! ")/);
});
