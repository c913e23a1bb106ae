// Runs that do not end, and browsers that lack something.

import assert from "node:assert/strict";
import { test } from "node:test";

import { launch } from "./site.js";
import { User, until, write } from "./user.js";

write("class/endless.b", 'GET "LIBHDR"\nLET start() BE\n{ LET count = 0\n  count := count + 1 REPEAT\n}\n');

test("Stop ends a run that would not end, whether the mouse or a script began it", async (t) => {
  const user = await User.at(t, "?open=endless.b");
  await user.settle();
  await user.strike("Continue");
  await until(() => Number(/step=(\d+)/.exec(user.page.url())?.[1]) > 20_000_000);
  await user.strike("Stop");
  await user.settle();
  const stoppedAt = await user.step();
  const [running, waiting] = [user.execute("continue"), user.execute("where")];
  await user.page.waitForTimeout(1000);
  await user.strike("Stop");
  assert.equal((await running).stop, "interrupt");
  assert.ok((await running).step > stoppedAt);
  assert.deepEqual(await waiting, { error: "the command was cancelled" });
});

test("a browser without WebGL is told so", async (t) => {
  const browser = await launch("--disable-3d-apis");
  const user = await User.at(t, "", browser);
  t.after(() => browser.close());
  await user.page.getByRole("heading", { name: "Retrace needs WebGL" }).waitFor();
  await assert.rejects(user.execute("where"), /needs WebGL/);
});

test("a full memory is named as the cause", async (t) => {
  const browser = await launch("--js-flags=--wasm-max-mem-pages=2000");
  const user = await User.at(t, "?start", browser);
  t.after(() => browser.close());
  await user.pick(write("large.rtr", new Uint8Array(150 << 20)));
  await user.page.getByRole("heading", { name: "no more memory" }).waitFor();
  await Promise.all([user.page.waitForEvent("load"), user.page.getByRole("link", { name: "Go to the start page" }).click()]);
  await user.sees("invoice.ttm");
});
