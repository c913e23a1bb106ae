// Addresses, shared programs, course pages, and files that come and go.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { retrace } from "./site.js";
import { User, folder, until, write } from "./user.js";

retrace(folder, ["examples"]);

/**
 * The native program's digests of a recording at some steps.
 * @param {string} recording
 * @param {number[]} steps
 */
function nativeDigests(recording, steps) {
  const commands = steps.flatMap((step) => ["-x", `goto ${step}`, "-x", "digest"]);
  const lines = retrace(folder, ["debug", recording, "--json", "--batch", ...commands]).trim().split("\n");
  return lines.flatMap((line) => JSON.parse(line).digest ?? []);
}

/**
 * @param {User} user
 * @param {number[]} steps
 */
async function digests(user, steps) {
  const found = [];
  for (const step of steps) {
    assert.equal((await user.execute(`goto ${step}`)).warnings, undefined);
    found.push((await user.execute("digest")).digest);
  }
  return found;
}

/** @param {number} end */
const stepsUpTo = (end) => [1, Math.floor(end / 3), end - 1, end];

// One for each machine, since a browser has instruction loops of its own.
for (const example of ["ttm/hanoi.ttm", "temac/garble.temac", "tbltrn/prices.tbl"]) {
  test(`recordings of ${example} pass both ways between the browser and the native program`, async (t) => {
    const user = await User.at(t, `?file=examples/${example}`);
    const { step, output } = await user.execute("continue");
    await user.click("File", "Save the recording…");
    await user.retype("browser.rtr");
    const saved = await user.download(() => user.press("Enter"));
    assert.equal(retrace(folder, ["replay", saved]), output);
    assert.deepEqual(nativeDigests(saved, stepsUpTo(step)), await digests(user, stepsUpTo(step)));

    retrace(folder, ["record", `examples/${example}`, "-o", "native.rtr"]);
    await user.pick(`${folder}/native.rtr`);
    await until(() => user.page.url().includes("?file=native.rtr"));
    const steps = stepsUpTo((await user.execute("goto end")).step);
    assert.deepEqual(await digests(user, steps), nativeDigests("native.rtr", steps));
  });
}

test("the other languages print what they print in the native program", async (t) => {
  const user = await User.at(t, "?start");
  for (const name of ["isis/table.ipl", "bcpl/queens.b", "bal/sales.jcl", "map/primes.map"]) {
    await user.page.goto(new URL(`?file=examples/${name}`, user.page.url()).href);
    assert.equal((await user.execute("continue")).output, retrace(folder, ["run", `examples/${name}`]));
  }
});

test("the light page's link opens the same moment, and a changed address is followed", async (t) => {
  const user = await User.at(t, "ttm-calls-light.html#stop=3");
  const link = await user.page.locator("#debugger").evaluate((it) => /** @type {HTMLAnchorElement} */ (it).href);
  await user.page.goto(link);
  await user.sees("Stop 3 of 7");
  assert.equal(await user.step(), Number(/step=(\d+)/.exec(link)?.[1]));
  await user.page.evaluate(() => (location.hash = "step=1,234&level=machine"));
  await until(() => user.page.url().endsWith("#step=1234&level=machine&stop=3"));
  await user.page.evaluate(() => (location.hash = "step=99999999"));
  await user.sees("The address names step 99,999,999, but");
});

test("a new version of a site's program points to the student's changed copy", async (t) => {
  write("class/task.ttm", "#<PS;first>\n");
  const user = await User.at(t, "?open=task.ttm");
  await user.click("Program text");
  await user.retype("#<PS;mine>");
  await user.press("Control+s");
  await user.sees("to come: mine");
  write("class/task.ttm", "#<PS;second>\n");
  await user.reload();
  await user.sees("to come: second");
  await user.page.getByRole("link", { name: "Open your changed copy" }).click();
  await user.page.waitForURL(/file=linked/);
  await user.sees("to come: mine");
});

test("a phone is offered the light page", async (t) => {
  const user = await User.at(t, "?start");
  await user.page.setViewportSize({ width: 390, height: 700 });
  await user.page.goto(new URL("?open=ttm-calls.rtr", user.page.url()).href);
  await user.page.getByRole("link", { name: "Open the light page" }).click();
  await user.page.waitForURL(/ttm-calls-light\.html/);
  assert.match(await user.page.locator("#subject").innerText(), /on the s360/);
});

test("an address that cannot be followed says why", async (t) => {
  const user = await User.at(t, "?start");
  for (const [address, words] of /** @type {const} */ ([
    ["?open=missing.rtr", /missing\.rtr cannot be opened: the server answers 404/],
    ["?open=data:,x", /only a file of this site/],
    ["?file=theirs.ttm", /no file theirs\.ttm.*Share/],
    ["?open=ttm-calls.rtr#step=soon", /step=soon, which is not the number of a step/],
    ["?start#program=eJyrVipLLS", /cut short/],
  ])) {
    await user.page.goto(new URL(address, user.page.url()).href);
    await user.isTold(words);
  }
});

test("a shared link holds a program and its input, and opens at the same step for someone else", async (t) => {
  const author = await User.at(t, "?start");
  await author.pick(write("ask.ttm", "#<DS;NAME;##<CD>>\n#<PS;Grüß dich, #<NAME>>\n#<PS;bye>\n"));
  await author.click("Continue");
  await author.enter("The program waits for a line", "Zoë <b>");
  await author.execute("reverse-step");
  await author.page.waitForTimeout(800);
  await author.click("File", "Share…");
  await author.page.getByText("The link holds ask.ttm and what you typed. It opens at this step.").waitFor();
  const friend = await User.at(t, await author.page.getByLabel("Link", { exact: true }).inputValue());
  await friend.sees("printed: Grüß dich, Zoë");
  assert.equal(await friend.step(), await author.step());
  assert.deepEqual(await friend.execute("print NAME"), await author.execute("print NAME"));
});

test("a dropped program opens, and does not lose an earlier one of its name", async (t) => {
  const user = await User.at(t, "?start");
  await user.settle();
  const protocol = await user.page.context().newCDPSession(user.page);
  for (const word of ["first", "second"]) {
    const data = { items: [], files: [write("same.ttm", `\uFEFF#<PS;${word}>\r\n`)], dragOperationsMask: 1 };
    for (const type of /** @type {const} */ (["dragEnter", "dragOver", "drop"])) {
      await protocol.send("Input.dispatchDragEvent", { type, x: 600, y: 400, data });
    }
    await user.sees(`to come: ${word}`);
  }
  await user.isTold(/earlier same\.ttm is now replaced\/1\/same\.ttm/);
  await user.click("File", "Your files…");
  const earlier = await user.download(() => user.page.getByLabel("Download replaced/1/same.ttm").click());
  assert.match(readFileSync(earlier, "utf8"), /first/);
});

test("a course page drives the debugger in a frame, and gets the native program's JSON", async (t) => {
  write("course.html", '<iframe src="class/index.html?open=ttm-calls.rtr" width="1100" height="700"></iframe>');
  const user = await User.at(t, "../course.html");
  const commands = ["goto end", "history COLOUR", "why COLOUR", "print NOTHING"];
  const answers = await user.page.evaluate((lines) => Promise.all(lines.map((it) => frames[0].retrace.execute(it))), commands);
  const words = ["debug", "class/ttm-calls.rtr", "--json", "--batch", ...commands.slice(0, 3).flatMap((it) => ["-x", it])];
  const native = retrace(folder, words).trim().split("\n").map((line) => JSON.parse(line));
  assert.deepEqual(answers.slice(1, 3), native.slice(-2));
  assert.match(answers[3].error, /NOTHING/);
});
