// Drives `retrace dap` with Microsoft's test client, in each language, and compares every stop with the terminal
// debugger's. `RETRACE` names the binary; `cargo test --test dap -- --ignored` sets it.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { test } from "node:test";
import { DebugClient } from "@vscode/debugadapter-testsupport";

const RETRACE = process.env.RETRACE ?? "retrace";
/** It is there only to end a hang. */
const HANG = 120_000;

/** The same recursive program in each language. `counter` counts its calls, and `line` is reached in the deepest. */
const PROGRAMS = [
  { file: "time_travel/programs/recursion.ttm", machine: "s360", routine: "WAYS", counter: "CALLS", line: 2 },
  { file: "gdb/programs/boxes.temac", machine: "i7094", routine: "WAYS", counter: "CALLS", line: 13 },
  { file: "gdb/programs/recursion.porc", machine: "pdp10", routine: "L.WAYS", counter: "@WC1", line: 9 },
  { file: "gdb/programs/recursion.tbl", machine: "pdp10", routine: "WAYS", counter: "CALLS", line: 5 },
  { file: "gdb/programs/recursion.ipl", machine: "s360", routine: "WAYS", counter: "CALLS", line: 6 },
  { file: "time_travel/programs/recursion.b", machine: "s360", routine: "ways", counter: "calls", line: 9 },
  { file: "time_travel/programs/recursion.b", machine: "i7094", routine: "ways", counter: "calls", line: 9 },
  { file: "time_travel/programs/recursion.b", machine: "pdp10", routine: "ways", counter: "calls", line: 9 },
  { file: "gdb/programs/recursion.bal", machine: "s360", routine: "WAYS", counter: "CALLS", line: 17 },
  { file: "gdb/programs/recursion.map", machine: "i7094", routine: "WAYS", counter: "CALLS", line: 16 },
  { file: "time_travel/programs/recursion.mac", machine: "pdp10", routine: "WAYS", counter: "CALLS", line: 11 },
];

const threadId = 1;

/** @type {Record<string, (client: DebugClient) => Promise<unknown>>} The request for each of the terminal's movements. */
const REQUESTS = {
  continue: (client) => client.continueRequest({ threadId }),
  step: (client) => client.stepInRequest({ threadId }),
  next: (client) => client.nextRequest({ threadId }),
  finish: (client) => client.stepOutRequest({ threadId }),
  stepi: (client) => client.stepInRequest({ threadId, granularity: "instruction" }),
  "reverse-continue": (client) => client.reverseContinueRequest({ threadId }),
  "reverse-step": (client) => client.stepBackRequest({ threadId }),
  "reverse-next": (client) => client.stepBackRequest({ threadId }),
  "reverse-stepi": (client) => client.stepBackRequest({ threadId, granularity: "instruction" }),
};

/** What is asked of the terminal after each movement. */
const looks = (/** @type {string} */ counter) => ["backtrace", `print ${counter}`];

for (const { file, machine, routine, counter, line } of PROGRAMS) {
  test(`${path.basename(file)} on the ${machine}`, async (context) => {
    const folder = mkdtempSync(path.join(tmpdir(), "été "));
    const program = path.join(folder, path.basename(file));
    copyFileSync(path.join(import.meta.dirname, "..", file), program);
    const client = new DebugClient(RETRACE, "dap", "retrace", { env: { ...process.env, XDG_DATA_HOME: folder } });
    client.defaultTimeout = HANG;
    await client.start();
    context.after(() => client.stop().finally(() => rmSync(folder, { recursive: true })));
    let printed = "";
    client.on("output", ({ body }) => (printed += body.category === "stdout" ? body.output : ""));

    /** Each stage sets other points, in the terminal and in the editor, and then moves. */
    const stages = [
      {
        points: [],
        set: async () => {},
        moves: "continue step step reverse-step next reverse-next stepi stepi reverse-stepi reverse-continue",
      },
      {
        points: ["delete"],
        set: () => client.setBreakpointsRequest({ source: { path: program }, breakpoints: [] }),
        moves: "finish next step reverse-step",
      },
      {
        points: [`break ${routine}`],
        set: () => client.setFunctionBreakpointsRequest({ breakpoints: [{ name: routine }] }),
        moves: "reverse-continue continue",
      },
      { points: ["delete"], set: () => client.setFunctionBreakpointsRequest({ breakpoints: [] }), moves: "continue" },
      {
        points: [`watch ${counter}`],
        set: async () => {
          const { dataId } = (await client.dataBreakpointInfoRequest({ name: counter })).body;
          assert.ok(dataId);
          await client.setDataBreakpointsRequest({ breakpoints: [{ dataId }] });
        },
        moves: "reverse-continue reverse-continue continue",
      },
    ];
    const commands = stages.flatMap(({ points, moves }) => [...points, ...moves.split(" ").flatMap((move) => [move, ...looks(counter)])]);
    const options = [`break ${line}`, "continue", ...commands].flatMap((command) => ["-x", command]);
    const transcript = execFileSync(RETRACE, ["debug", "--batch", "--json", "--machine", machine, ...options, program], { input: "" });
    const all = String(transcript).trim().split("\n").map((answer) => JSON.parse(answer));
    const answers = all.slice(2);

    await client.hitBreakpoint({ program, machine, input: "" }, { path: program, line });
    for (const { points, set, moves } of stages) {
      await set();
      answers.splice(0, points.length);
      for (const move of moves.split(" ")) {
        const [place, stack, value] = answers.splice(0, 1 + looks(counter).length);
        assert.equal(place.error, undefined, move);
        const [stopped] = await Promise.all([client.waitForEvent("stopped"), REQUESTS[move](client)]);
        const frames = (await client.stackTraceRequest({ threadId })).body.stackFrames;
        const { step } = (await client.customRequest("retrace/command", { command: "where" })).body.json;
        assert.deepEqual([frames[0].line, frames[0].column, step], [place.line ?? 0, place.column ?? 0, place.step], move);
        assert.equal(stopped.body.reason.endsWith("breakpoint"), place.stop.endsWith("point"), move);

        /** @type {{ name: string, line: number | null }[]} */
        const callers = stack.frames.slice(1);
        assert.deepEqual(frames.slice(1).map((it) => [it.name, it.line]), callers.map((it) => [it.name, it.line ?? 0]), move);
        const watch = await client.evaluateRequest({ expression: counter, frameId: frames[0].id, context: "watch" }).catch(() => undefined);
        assert.equal(watch?.body.result, value.value, move);
      }
    }
    assert.equal(printed, all.map((answer) => answer.output ?? "").join(""));
  });
}
