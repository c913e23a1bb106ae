// Starts the window, gives its worker time between frames, and offers `window.retrace`.

import { downloadProgram, showFiles, showShare } from "./dialogs.js";
import { Files, openDatabase } from "./files.js";
import { acceptFiles, pickFile } from "./incoming.js";
import { coverWith, describe, element, notify, uncover } from "./messages.js";
import load, { start } from "./retrace.js";
import { SessionKeeper, followLink } from "./session.js";

/** @import { Debugger } from "./retrace.js" */

/** The least and the most milliseconds that the worker has before the browser may draw and take input again. */
const WORK_TIME = [30, 100];
/** The milliseconds between updates of the address and the stored work. Browsers drop quicker changes of address. */
const UPDATE_PERIOD = 350;
const KEPT = "Your files are kept in this browser.";

const canvas = element("canvas", HTMLCanvasElement);
/** The commands that await their answers. @type {Map<number, { resolve: (json: object) => void, reject: (error: Error) => void }>} */
const commands = new Map();
let commandsBegun = 0;
/** Why the module is of no more use, once it is. @type {Error | undefined} */
let failure;
/** @type {{ module: Debugger, files: Files, keeper: SessionKeeper } | undefined} */
let running;

/**
 * @param {string} title
 * @param {string} text
 */
function fail(title, text) {
  if (failure) return;
  const error = (failure = new Error(`${title}. ${text}`));
  running = undefined;
  coverWith(title, text);
  commands.forEach(({ reject }) => reject(error));
}

/**
 * A panic has been reported before its trap comes here. The only other way to that trap is a failed allocation.
 * @param {unknown} error
 */
function failIfTrap(error) {
  if (!(error instanceof WebAssembly.RuntimeError || error instanceof RangeError)) return;
  if (/unreachable|memory$|allocat/i.test(error.message)) {
    fail("The browser has no more memory for Retrace", `${KEPT} Close other tabs, or use the desktop program for so long a run.`);
  } else {
    fail("Retrace has stopped through a fault of its own", `${KEPT} The fault was: ${error.message}`);
  }
}

// Unlike a timer, a message is not delayed when it is sent again and again, or from a tab that is out of sight.
const alarm = new MessageChannel();
let isAwake = false;
/** When the worker was last stopped with more to do. */
let pausedAt = Infinity;

function wake() {
  if (!isAwake) alarm.port2.postMessage(null);
  isAwake = true;
}

alarm.port1.onmessage = () => {
  isAwake = false;
  // Where drawing is slow, as without a graphics card, the worker gets as long as the browser has just taken.
  const hasMore = running?.module.work(Math.min(Math.max(WORK_TIME[0], performance.now() - pausedAt), WORK_TIME[1]));
  pausedAt = hasMore ? performance.now() : Infinity;
  if (hasMore) wake();
  if (!running || commands.size === 0) return;
  for (const [number, json] of JSON.parse(running.module.answers())) {
    commands.get(number)?.resolve(json);
    commands.delete(number);
  }
};

/** @param {string} item */
function perform(item) {
  if (!running) return;
  const { module, files, keeper } = running;
  if (item === "files") return showFiles(module, files);
  const session = keeper.current();
  if (!session) notify("The program is still opening.");
  else if (item === "share") showShare(session, files, keeper);
  else downloadProgram(session, files);
}

/**
 * Keeps the browser from acting on the debugger's keys: F5 is Continue here, and Ctrl+R restarts the program.
 * @param {KeyboardEvent} event
 */
function claimKey(event) {
  const isCommand = (event.ctrlKey || event.metaKey) && !event.altKey;
  const isBrowsers = /^[clvx0+=_-]$/i.test(event.key) || (event.shiftKey && /^[ijkr]$/i.test(event.key));
  // The window would act on Ctrl+L and Ctrl+Shift+R too, which are left for the address bar and for reloading.
  if (isCommand && (event.shiftKey ? /^r$/i : /^l$/i).test(event.key)) event.stopPropagation();
  const isOurs = /^F\d+$/.test(event.key) || (isCommand && event.key.length === 1 && !isBrowsers);
  if (isOurs && running && !document.querySelector("dialog[open]")) event.preventDefault();
}

async function begin() {
  const loading = load();
  const [database, linked] = [openDatabase(), followLink(loading).catch((error) => notify(describe(error)))];
  try {
    await loading;
  } catch (error) {
    failIfTrap(error);
    return fail("Retrace cannot be loaded", `It needs WebAssembly, and the file retrace_bg.wasm beside this page: ${describe(error)}`);
  }
  let module;
  try {
    module = await start(canvas, {
      wake,
      pickFile,
      // The module is in the middle of its work when it asks for these, and they call it in their turn.
      download: (path) => queueMicrotask(() => running?.files.download(path)),
      perform: (item) => queueMicrotask(() => perform(item)),
      fault: (message) => fail("Retrace has stopped through a fault of its own", `${KEPT} The fault was: ${message}`),
    });
  } catch (error) {
    failIfTrap(error);
    const advice = "Turn on graphics acceleration in the browser's settings, or try another browser.";
    return fail("Retrace needs WebGL, which this browser does not offer", `${advice} (${describe(error)})`);
  }
  const files = new Files(module, await database);
  await files.load();
  const keeper = new SessionKeeper(module, files);
  try {
    keeper.open((await linked) ?? undefined);
  } catch (error) {
    failIfTrap(error);
    notify(describe(error));
  }
  if (failure) return;
  running = { module, files, keeper };
  acceptFiles(module, files);
  wake();
  uncover();
  // In a frame, taking the focus would scroll the surrounding page.
  if (window.top === window) canvas.focus();
}

addEventListener("error", (event) => failIfTrap(event.error));
addEventListener("unhandledrejection", (event) => failIfTrap(event.reason));
addEventListener("keydown", claimKey, { capture: true });
addEventListener("hashchange", () => running?.keeper.followAddress());
addEventListener("pagehide", () => running?.keeper.update(true));
canvas.addEventListener("webglcontextlost", () => {
  running?.keeper.update();
  fail("The browser has taken WebGL away from this page", `Reload it to go on. ${KEPT}`);
});
setInterval(() => {
  running?.keeper.update();
  wake();
}, UPDATE_PERIOD);

const begun = begin();

async function whenRunning() {
  await begun;
  if (!running) throw failure;
  return running.module;
}

window.retrace = {
  async execute(command) {
    const module = await whenRunning();
    return new Promise((resolve, reject) => {
      commands.set(++commandsBegun, { resolve, reject });
      module.execute(commandsBegun, String(command));
      wake();
    });
  },
  controls: async () => JSON.parse((await whenRunning()).controls()),
  isSettled: async () => (await whenRunning()).isSettled(),
};
