// Links, gaps and levels. The step numbers are those of the bundled recordings.
import assert from "node:assert/strict";
import { test } from "node:test";
import { awaitAddress, exported, follow, open, recorded, says, step } from "./common.js";

test("a released address opens the same place, with no notice", async (t) => {
  const page = await open(t, exported("bug-hunt"));
  for (const [fragment, expected] of Object.entries({
    "#stop=3": 971,
    "#step=2786": 2786,
    "#step=2793&level=processor&branch=1": 2793,
  })) {
    await follow(page, fragment);
    assert.deepEqual([await step(page), await page.innerText("#notice")], [expected, ""]);
  }
  assert.equal(await page.inputValue("#track"), "1");
});

test("a step may be written as the page shows it, and any other place is explained", async (t) => {
  const page = await open(t, "addition.html#step=48,543");
  assert.deepEqual([await step(page), await page.innerText("#notice")], [48543, ""]);
  await says(page, "#heading", /At the top again/);
  for (const [fragment, notice] of Object.entries({
    "#step=48200": /This is step 48,116, the start of the language step that includes 48,200/,
    "#step=999999": /no step 999,999: the run ends at 50,113/,
    "#step=5": /does not hold step 5 at the language level. This is the nearest, 48,116/,
    "#step=49000&level=machine": /does not hold step 49,000 at the machine level/,
    "#step=4,8": /“4,8” is not a step number/,
    "#step=-1": /“-1” is not a step number/,
    "#step=48116&level=deep": /no level “deep”/,
    "#step=48116&branch=7": /no branch “7”/,
    "#stop=99": /no stop “99”. This is stop 1/,
    "#setp=48543": /“setp”, which names no place/,
  })) {
    await follow(page, fragment);
    await says(page, "#notice", notice);
  }
});

test("the level menu keeps a stop's moment, or says where it has gone", async (t) => {
  const page = await open(t, "addition.html#stop=1");
  await page.selectOption("#track", "machine level");
  assert.deepEqual([await step(page), await page.innerText("#notice")], [48116, ""]);
  await follow(page, "#stop=4");
  await page.selectOption("#track", "language level");
  await says(page, "#notice", /step 48,116, the start of the language step that includes 48,322/);
  await page.selectOption("#track", "machine level");
  assert.equal(await step(page), 48322);
  await follow(page, "#step=49637");
  await page.selectOption("#track", "machine level");
  await says(page, "#notice", /does not hold step 49,637 at the machine level. This is the nearest, 48,563/);
});

test("Step says so exactly when it crosses a gap or reaches the page's edge", async (t) => {
  const page = await open(t, "addition.html#step=48130&level=machine");
  let gaps = 0;
  for (let before = 48130; before < 48180; before = await step(page)) {
    await page.keyboard.press("ArrowRight");
    const isGap = (await step(page)) > before + 1;
    await says(page, "#notice", isGap ? /^Jumped from step 48,136 to 48,176/ : /^$/);
    if (isGap) assert.equal(await page.locator(".changed").count(), 0);
    gaps += Number(isGap);
  }
  assert.equal(gaps, 1);
  await page.keyboard.press("End");
  await says(page, "#notice", /The page ends here at this level. The run goes on to step 50,113/);
});

test("a reload or a link keeps the stop, and Back returns to the stop before", async (t) => {
  const page = await open(t, "addition.html");
  await page.click("#next");
  await page.getByRole("button", { name: "Stop 5" }).click();
  await page.click("#forward");
  const fragment = "#step=48324&level=machine&stop=5";
  assert.equal(await page.getAttribute("#link", "href"), fragment);
  await awaitAddress(page, fragment);
  await page.reload();
  assert.deepEqual([await step(page), await page.innerText("#heading")], [48324, "The sum"]);
  for (const heading of ["One level down", "At the top: a call"]) {
    await page.goBack();
    await page.getByRole("heading", { name: heading }).waitFor();
  }
  assert.equal(await step(page), 48116);
});

test("the address catches up after a held arrow key", async (t) => {
  const program = "GO:     MOVEI 1,^D900\n        SOJG 1,.\n        EXIT\n        END GO\n";
  const page = await open(t, exported(recorded("loop.mac", program), "--level", "machine"));
  await page.evaluate(() => {
    for (let count = 0; count < 500; count++)
      document.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight" }));
  });
  await awaitAddress(page, "#step=500");
});

test("only a page with the full debugger links to it, at the same moment", async (t) => {
  const page = await open(t, "addition.html#stop=4");
  await page.click("#back");
  assert.equal(await page.getAttribute("#debugger", "href"), "index.html?open=run.rtr#step=48321&level=machine&stop=4");
  await follow(page, "#step=49000&level=machine&stop=2");
  assert.equal(await page.getAttribute("#notice a", "href"), "index.html?open=run.rtr#step=49000&level=machine&stop=2");
  assert.ok(await (await open(t, "squares.html")).isHidden("#debugger"));
});
