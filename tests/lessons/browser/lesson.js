// Playing a lesson.
import assert from "node:assert/strict";
import { test } from "node:test";
import { awaitAddress, line, open, predict, says } from "./common.js";

test("markup stays text, and nothing is fetched", async (t) => {
  const markup = "</script><!--<img src=x onerror=document.title=1>&amp;";
  const page = await open(t, "page.html");
  assert.equal(await page.locator("img, b, main a").count(), 0);
  assert.deepEqual(await page.evaluate(() => performance.getEntriesByType("resource")), []);
  for (const selector of ["title", "#heading", "#note", "#shown", "#variables", "#output"]) {
    assert.ok((await page.textContent(selector))?.includes(markup), selector);
  }
  await says(page, "#note", /a \(b.png\) c \(javascript:d\) <b>e<\/b>/);
});

test("a student explores and comes back", async (t) => {
  const page = await open(t, "squares.html");
  assert.deepEqual([await line(page), await page.textContent("#output")], [5, "1\n"]);
  await says(page, "#variables", /n 2.*sum 1/);
  await page.keyboard.press("ArrowRight");
  assert.equal(await line(page), 6);
  await page.keyboard.press("Home");
  assert.deepEqual([await page.textContent("#output"), await page.isDisabled("#back")], ["", true]);
  await page.fill("#slider", (await page.getAttribute("#slider", "max")) ?? "");
  assert.equal(await page.textContent("#output"), "1\n4\n9\nSum  14\n");
  await page.click("#return");
  assert.deepEqual([await line(page), await page.isHidden("#return")], [5, true]);
  await awaitAddress(page, "#stop=1");
});

test("a stop may be on another branch and level", async (t) => {
  const page = await open(t, "squares.html#stop=4");
  assert.match((await page.getAttribute("#link", "href")) ?? "", /^#step=\d+&level=machine&branch=1&stop=4$/);
  await says(page, "#variables", /sum 50/);
  assert.ok(await page.isVisible("#instructions"));
});

test("predictions are compared by value", async (t) => {
  const page = await open(t, "squares.html");
  for (const wrong of ["0x14", "140.0", "14.05"]) assert.match(await predict(page, wrong), /^No/);
  for (const right of [" +014 ", "0xE", "X’0E’", "“14”", "#16", "14.00"])
    assert.equal(await predict(page, right), "Right: 14");
});

test("a wrong answer allows another try, answers survive a reload, and the end gives a score", async (t) => {
  const page = await open(t, "squares.html");
  assert.equal(await predict(page, ""), "");
  assert.equal(await predict(page, "5"), "No, not 5. Try again, or press Tell me.");
  assert.equal(await predict(page, "14"), "Right: 14");
  await page.reload();
  assert.deepEqual([await page.inputValue("#prediction"), await page.innerText("#verdict")], ["14", "Right: 14"]);
  assert.ok(await page.isHidden("#score"));
  await page.getByRole("button", { name: "Stop 3" }).click();
  assert.equal(await predict(page, '"SUM 14"'), "Right: Sum 14");
  await page.click("#next");
  await says(
    page,
    "#score",
    /Score: 1 of 3 right the first time. 1 more right on another try. Still to answer: stop 2.$/,
  );

  // Once the answer has been told, giving it earns nothing.
  await page.getByRole("button", { name: "Stop 2" }).click();
  await page.click("#reveal");
  assert.match(await predict(page, (await page.innerText("#verdict")).replace(/\D/g, "")), /^Right/);
  await page.getByRole("button", { name: "Stop 4" }).click();
  await says(page, "#score", /Score: 1 of 3 right the first time. 1 more right on another try.$/);
  await page.click("#restart");
  await page.reload();
  assert.equal(await page.innerText("#verdict"), "");
});
