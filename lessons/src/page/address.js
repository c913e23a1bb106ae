// The browser's address, which names the present place, and the links to that place.

/** Milliseconds between changes of address. Browsers ignore or refuse changes that come too fast. */
const ADDRESS_INTERVAL = 350;
/** The timer that runs after a change of address, and the address that waits for it. */
const throttle = { timer: 0, waiting: "" };

/** @param {Track} track */
const branchAndStop = ({ branch }) =>
  `${branch ? `&branch=${branch}` : ""}${run.stops.length ? `&stop=${view.stop + 1}` : ""}`;

/**
 * @param {Track} track
 * @param {number} step
 */
const debuggerAddress = (track, step) => `${run.debugger}#step=${step}&level=${track.level}${branchAndStop(track)}`;

/**
 * @param {"pushState" | "replaceState"} method
 * @param {string} fragment
 */
function writeAddress(method, fragment) {
  try {
    history[method](null, "", fragment);
  } catch {
    // A page in a sandboxed frame may not change its address. The footer has the link too.
  }
}

function flushAddress() {
  if (throttle.waiting) writeAddress("replaceState", throttle.waiting);
  clearTimeout(throttle.timer);
  throttle.timer = throttle.waiting ? setTimeout(flushAddress, ADDRESS_INTERVAL) : 0;
  throttle.waiting = "";
}

/** @param {string} fragment */
function pushAddress(fragment) {
  flushAddress();
  writeAddress("pushState", fragment);
}

function showAddress() {
  const { step } = state();
  const href = `#step=${step}${view.track ? `&level=${track().level}` : ""}${branchAndStop(track())}`;
  Object.assign(byId("link"), { href, textContent: `Step ${grouped(step)}` });
  if (run.debugger) Object.assign(byId("debugger"), { href: debuggerAddress(track(), step), hidden: false });
  throttle.waiting = isAtStop() ? `#stop=${view.stop + 1}` : href;
  if (!throttle.timer) flushAddress();
}

/**
 * A whole number, which may be in groups of three as the page shows it.
 * @param {string} text
 */
function wholeNumber(text) {
  return /^(\d+|\d{1,3}([,_\s]\d{3})+)$/.test(text.trim()) ? Number(text.replace(/\D/g, "")) : undefined;
}

/** Goes where the address says, and tells of any part of it that cannot be followed. */
function followAddress() {
  const link = new URLSearchParams(location.hash.slice(1));
  const quoted = (/** @type {string} */ name) => `“${visible(link.get(name) ?? "").slice(0, LONGEST_QUOTED)}”`;
  const [step, stopNumber] = ["step", "stop"].map((name) => wholeNumber(link.get(name) ?? ""));
  const [level, branchNumber] = [link.get("level") ?? run.tracks[0].level, wholeNumber(link.get("branch") ?? "0")];
  const problems = [...new Set(link.keys())]
    .filter((name) => !["step", "stop", "level", "branch"].includes(name))
    .map((name) => `The address has “${visible(name).slice(0, LONGEST_QUOTED)}”, which names no place.`);

  let trackNumber = run.tracks.findIndex(
    (each) => each.branch === branchNumber && [each.level, levelName(each)].includes(level),
  );
  if (trackNumber < 0) {
    trackNumber = run.tracks.findIndex((each) => each.branch === branchNumber);
    if (trackNumber < 0) problems.push(`The page has no branch ${quoted("branch")}. This is the run as it happened.`);
    else if (link.has("level"))
      problems.push(
        `The page has no level ${quoted("level")} here. This is the ${levelName(run.tracks[trackNumber])} level.`,
      );
    trackNumber = Math.max(0, trackNumber);
  }

  let stop = stopNumber === undefined ? -1 : stopNumber - 1;
  if (!run.stops[stop]) {
    stop = Math.max(
      0,
      run.stops.findIndex((each) => each.track === trackNumber && each.step === step),
    );
    if (link.has("stop"))
      problems.push(`There is no stop ${quoted("stop")}.${run.stops.length ? ` This is stop ${stop + 1}.` : ""}`);
  }

  const home = run.stops[stop];
  if (home) showStop(stop);
  if (step !== undefined) goToStep(trackNumber, step);
  else if (home) goToStep(link.has("level") || link.has("branch") ? trackNumber : home.track, home.step);
  else goTo(trackNumber, 0);
  if (link.has("step") && step === undefined)
    problems.push(`${quoted("step")} is not a step number. This is step ${grouped(state().step)}.`);
  byId("notice").prepend(...problems.map((problem) => `${problem} `));
}

// An address that was waiting belongs to the entry of the history that has just been left.
window.addEventListener("popstate", () => (throttle.waiting = ""));
window.addEventListener("hashchange", followAddress);
followAddress();
