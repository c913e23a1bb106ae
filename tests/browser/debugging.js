// Debugging, writing programs and playing lessons, with the mouse and the keyboard.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { User, until, write } from "./user.js";

const GREETING = `* Prints a line.
*T GREET START BEGIN$
*T1 TEXT DEFL I LIT 18$
 SENT FROM A BROWSER
*T BEGIN DISPL H TEXT 1 3$
*T DONE FINISH$
       END
`;

test("the invoice's bug is found backward", async (t) => {
  const user = await User.at(t, "?start");
  await user.click("invoice.ttm", "Go to the end");
  await user.sees(/^printed: Tax +\$77\.82/);
  await user.choose("RATE 45", "Stop when RATE changes");
  await user.click("Continue backward");
  await user.sees(/^Watchpoint 1: RATE changes/);
  assert.equal((await user.execute("where")).line, 22);
  await user.sees(/^frame 1, .*LABOUR/);
  await user.sees("RATE 8");
});

test("a new TEMAC program is written, run, kept through a reload and downloaded", async (t) => {
  const user = await User.at(t, "?start");
  await user.click("Start a new program");
  await user.retype("greet.temac");
  await user.press("Enter");
  await user.sees(/^to come: .*HELLO/);
  await user.retype(GREETING);
  await user.press("Control+s");
  // In a browser F5 would reload the page.
  await user.press("F5");
  await user.sees(/^printed: .*SENT FROM A BROWSE/);
  await user.press("Control+e");
  await user.retype(GREETING.replace("SENT", "KEPT"));
  await user.reload();
  await user.press("Control+s");
  await user.sees(/^printed: .*KEPT FROM/);
  const file = await user.download(() => user.click("File", "Download the program"));
  assert.equal(readFileSync(file, "utf8"), GREETING.replace("SENT", "KEPT"));
});

test("an exported lesson opens by itself, and a reload keeps its stop and its answers", async (t) => {
  const user = await User.at(t, "");
  await user.sees("Stop 1 of 7");
  await user.enter("Your prediction", "2");
  await user.sees("Right: 2");
  await user.click("Next stop");
  await user.click("Tell me");
  await user.sees("The run gives: The door is red.");
  await user.reload();
  assert.match(user.page.url(), /\?open=ttm-calls\.rtr#step=\d+&level=language&stop=2$/);
  await user.sees("Stop 2 of 7; predicted 1 of 6");
});

test("a reload neither forgives a wrong prediction nor forgets a right second try", async (t) => {
  const user = await User.at(t, "");
  await user.enter("Your prediction", "9");
  await user.sees("No, it is not “9”");
  await user.reload();
  await user.sees("No, it is not “9”");
  await user.enter("Your prediction", "2");
  await user.sees("Right, at try 2");
  await user.reload();
  await user.sees("Right, at try 2");
  await user.sees("Stop 1 of 7; predicted 0 of 6");
});

test("typed input, breakpoints and the level come back after a reload, and the run goes on", async (t) => {
  write("class/echo.ttm", "#<DS;A;##<CD>>\n#<PS;first #<A>>\n#<DS;B;##<CD>>\n#<PS;#<A> and #<B>>\n");
  const user = await User.at(t, "?open=echo.ttm");
  await user.execute("break 4");
  await user.click("Continue");
  await user.enter("The program waits for a line", "salt");
  await user.sees("printed: first salt");
  await user.click("Step by instruction");
  const before = await user.execute("digest");
  await user.reload();
  assert.deepEqual(await user.execute("digest"), before);
  assert.equal((await user.execute("where")).level, "machine");
  await user.click("Step by the language", "Continue");
  await user.enter("The program waits for a line", "pepper");
  await user.sees(/^Breakpoint 1/);
  await user.click("Go to the end");
  await user.sees("printed: salt and pepper");
});

test("a branch survives a reload, and is still unsaved", async (t) => {
  const user = await User.at(t, "?file=examples/ttm/invoice.ttm");
  for (const command of ["advance TAX", "set RATE = 8"]) assert.equal((await user.execute(command)).error, undefined);
  await user.reload();
  assert.match(user.page.url(), /&branch=1$/);
  await user.click("Continue");
  await user.sees(/^printed: Tax +\$13\.83/);
  await user.click("File", "Close the program");
  await user.sees("The recording has branches that are not saved.");
});

test("a PORC account is updated once, however often the page is reloaded", async (t) => {
  const user = await User.at(t, "?file=examples/lessons/porc-update/porc-update.rtr");
  await user.sees("Stop 1 of");
  await user.click("File", "Your files…");
  await user.page.getByLabel("Open examples/lessons/porc-update/sell.porc").click();
  await until(() => user.page.url().includes("sell.porc"));
  assert.match((await user.execute("continue")).output, /AFTER WRAP THE FILE HAS 9\n/);
  await user.reload();
  await user.isTold(/recording of your run before the reload/);
  await user.click("File", "Save and restart afresh");
  assert.match((await user.execute("continue")).output, /AFTER WRAP THE FILE HAS 6\n/);
});

