// Values that follow the step, and their last changes.
import assert from "node:assert/strict";
import { test } from "node:test";
import { exported, line, open, recorded, says, step } from "./common.js";

/**
 * @param {import("./common.js").Page} page
 * @param {string} pane
 * @param {string} name
 */
const lastChange = (page, pane, name) =>
  page
    .locator(pane)
    .getByRole("button", { name: `Go to the last change of ${name}`, exact: true })
    .click();

test("ttm-addition shows the word that AP changes", async (t) => {
  const page = await open(t, "addition.html#stop=5");
  await page.click("#back");
  await says(page, "#shown", /0001969F/);
  await page.click("#forward");
  await says(page, "#shown .changed >> nth=0", /0001894C/);
  await page.selectOption("#track", "language level");
  await says(page, "#shown", /as at the stop, step 48,323/);
});

test("bug-hunt shows the spoiled word, and the line that spoils it", async (t) => {
  const page = await open(t, `${exported("bug-hunt")}#stop=4`);
  await says(page, "#shown", /last_week!0 = 9/);
  await page.click("#forward");
  await says(page, "#shown .changed >> nth=0", /last_week!0 = 0/);
  await page.keyboard.press("End");
  await lastChange(page, "#shown", "last_week!0");
  assert.deepEqual([await step(page), await line(page)], [2782, 22]);
  await says(page, "#notice", /This step changes last_week!0 from 9 to 0/);
  // The button keeps the focus, so Enter finds the change before.
  await page.keyboard.press("Enter");
  assert.deepEqual([await step(page), await line(page)], [45, 11]);
  await page.keyboard.press("Enter");
  await says(page, "#notice", /has not changed since step 37/);
});

test("a local's last change is in its own call", async (t) => {
  const program = `GET "libhdr"
LET down(n) BE
{ LET mine = 0
  mine := n * 10
  IF n > 0 DO down(n - 1)
  writef("%N %N*N", n, mine)
}
LET start() BE down(2)
`;
  const page = await open(t, exported(recorded("down.b", program)));
  await page.keyboard.press("End");
  for (let count = 0; count < 5 && !(await page.innerText("#variables")).includes("mine 20"); count++)
    await page.click("#back");
  await lastChange(page, "#variables", "mine");
  assert.equal(await line(page), 4);
  await says(page, "#notice", /changes mine from 0 to 20/);
  await lastChange(page, "#variables", "n");
  await says(page, "#notice", /n has not changed since step \d+, when this call began/);
});

test("a variable's last change is found among hundreds", async (t) => {
  const definitions = Array.from({ length: 150 }, (_, number) => `#<DS;V${number};old>\n`).join("");
  const page = await open(t, exported(recorded("many.ttm", `${definitions}#<DS;V120;new>\n#<DS;V7;x>\n#<PS;end>\n`)));
  await page.keyboard.press("End");
  await page.click("#back");
  await lastChange(page, "#variables", "V120");
  assert.equal(await line(page), 151);
  await lastChange(page, "#variables", "V120");
  assert.equal(await line(page), 121);
  await says(page, "#notice", /first sets V120/);
});

test("a register has a last change", async (t) => {
  const program = "GO:     MOVEI 1,5\n        MOVEI 2,6\n        MOVEI 3,7\n        EXIT\n        END GO\n";
  const page = await open(t, `${exported(recorded("three.mac", program))}#step=3`);
  await lastChange(page, "#registers", "ac2");
  assert.equal(await line(page), 2);
});
