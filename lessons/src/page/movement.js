// Moving through the run. Whenever the page shows a moment other than the one asked for, it says so.

/** @param {...(Node | string)} content */
const notify = (...content) => byId("notice").replaceChildren(...content);

/**
 * Shows a state. `notice` says what is unexpected about it.
 * @param {number} trackNumber
 * @param {number} index
 * @param {{notice?: (Node | string)[], asked?: number}} details
 */
function goTo(trackNumber, index, { notice = [], asked } = {}) {
  Object.assign(view, { track: trackNumber, index });
  view.asked = asked ?? state().step;
  notify(...notice);
  const { states } = track();
  const { step, at } = state();
  const focus = document.activeElement instanceof HTMLElement ? document.activeElement.dataset.key : undefined;
  showExtent();
  showLesson();
  showPanes();
  showAddress();
  // The rows have been made anew, so the keyboard's focus is put back on the same one.
  const buttons = [...document.querySelectorAll("button")];
  if (focus) (buttons.find((button) => button.dataset.key === focus) ?? byId("back")).focus({ preventScroll: true });
  const place = `Step ${grouped(step)}${at ? `, line ${at[1]}` : ""}`;
  Object.assign(field("slider"), { max: states.length - 1, value: index }).setAttribute("aria-valuetext", place);
  const line = document.querySelector(".now")?.textContent.trim().slice(0, 200);
  byId("spoken").textContent = [place, line, step === branch().end && branch().ending].filter(Boolean).join(". ");
  field("track").value = `${trackNumber}`;
  setIdle("back", index === 0);
  setIdle("forward", index === states.length - 1);
}

/**
 * Goes to the state of a track that covers a step, or else to the nearest.
 * @param {number} trackNumber
 * @param {number} asked
 */
function goToStep(trackNumber, asked) {
  const goal = run.tracks[trackNumber];
  const { states } = goal;
  const { end } = run.branches[goal.branch];
  const isHeld = !!spanAt(goal, asked);
  const before = states.findLastIndex(({ step }) => step <= asked);
  const after = states[before + 1];
  const isAfterNearer = before < 0 || (!isHeld && after && after.step - asked < asked - states[before].step);
  const index = isAfterNearer ? before + 1 : before;
  const [wanted, found] = [grouped(asked), grouped(states[index].step)];
  if (states[index].step === asked) return goTo(trackNumber, index);
  if (asked > end) {
    const notice = [`There is no step ${wanted}: the run ends at ${grouped(end)}. This is step ${found}.`];
    return goTo(trackNumber, index, { notice });
  }
  const words = isHeld
    ? `This is step ${found}, the start of the ${levelName(goal)} step that includes ${wanted}.`
    : `The page does not hold step ${wanted} at the ${levelName(goal)} level. This is the nearest, ${found}.`;
  const link = Object.assign(element("a", "", `Open ${wanted} in the debugger`), {
    href: debuggerAddress(goal, asked),
  });
  goTo(trackNumber, index, { notice: run.debugger ? [words, " ", link] : [words], asked });
}

/**
 * Moves along the present track, no further than its ends.
 * @param {number} count
 */
function move(count) {
  const { states } = track();
  const index = Math.max(0, Math.min(view.index + count, states.length - 1));
  const [from, to] = [state().step, states[index].step];
  const notice = [];
  if (spanAt(track(), from) !== spanAt(track(), to)) {
    notice.push(`Jumped from step ${grouped(from)} to ${grouped(to)}, over steps that the page does not hold. `);
  }
  if (count > 0 && index === states.length - 1 && to < branch().end) {
    notice.push(`The page ends here at this level. The run goes on to step ${grouped(branch().end)}.`);
  }
  goTo(view.track, index, { notice });
}

/** @param {number} trackNumber */
function changeTrack(trackNumber) {
  const isSameBranch = run.tracks[trackNumber].branch === track().branch;
  // The step that was asked for is kept, so going up a level and down again comes back to the same moment.
  goToStep(trackNumber, view.asked);
  if (!isSameBranch)
    byId("notice").prepend(
      track().branch ? `This is the branch after ${branch().change}. ` : "This is the run as it happened. ",
    );
}

/** @param {boolean} isLarge */
function setLargeType(isLarge) {
  document.documentElement.classList.toggle("large", isLarge);
  byId("large").setAttribute("aria-pressed", `${isLarge}`);
}

/** @type {Map<string, (event: KeyboardEvent) => void>} */
const keys = new Map();
keys.set("ArrowLeft", (event) => move(event.shiftKey ? -10 : -1));
keys.set("ArrowRight", (event) => move(event.shiftKey ? 10 : 1));
keys.set("Home", () => move(-Infinity));
keys.set("End", () => move(Infinity));

document.addEventListener("keydown", (event) => {
  const isTyping = event.target === byId("prediction") && !event.key.startsWith("Page");
  const action = keys.get(event.key);
  if (action && !isTyping && !event.ctrlKey && !event.altKey && !event.metaKey) {
    event.preventDefault();
    action(event);
  }
});
byId("back").onclick = () => move(-1);
byId("forward").onclick = () => move(1);
byId("slider").oninput = () => move(field("slider").valueAsNumber - view.index);
byId("track").onchange = () => changeTrack(Number(field("track").value));
byId("large").onclick = () => {
  const isLarge = !document.documentElement.classList.contains("large");
  setLargeType(isLarge);
  remember("large type", isLarge);
  showSource(state());
};
window.addEventListener("resize", () => showSource(state()));

setLargeType(recall("large type") === true);
document.title = byId("title").textContent = run.title || run.program;
byId("subject").textContent = `${run.title ? run.program : "A run"} on the ${run.machine}`;
byId("track").hidden = run.tracks.length < 2;
byId("track").append(
  ...run.tracks.map(
    (each, number) =>
      new Option(
        `${levelName(each)} level${each.branch ? `, after ${run.branches[each.branch].change}` : ""}`,
        `${number}`,
      ),
  ),
);
