// The lesson: its stops, their notes, and the values that they show.

/** @param {Block[]} blocks */
function prose(blocks) {
  const styled = (/** @type {Span} */ { text, code, strong, emphasis }) =>
    element(code ? "code" : "span", `${strong ? "strong" : ""} ${emphasis ? "emphasis" : ""}`, text);
  return blocks.map(({ kind, depth, marker, spans }) => {
    const bullet = marker ? element("span", "marker", marker) : "";
    const block = element(kind === "code" ? "pre" : "p", kind, bullet, ...spans.map(styled));
    block.style.marginLeft = `${1.3 * depth}rem`;
    return block;
  });
}

/** Whether the page stands at the current stop of a lesson. */
function isAtStop() {
  const stop = run.stops[view.stop];
  return stop?.track === view.track && stop.step === state().step;
}

/**
 * One thing that a stop shows: as it is now if the page knows that, and otherwise as it was at the stop.
 * @param {Stop} stop
 * @param {number} number
 */
function shownItem(stop, number) {
  const { first, items } = stop.followed;
  const at = (/** @type {number} */ index) =>
    /** @type {Shown | undefined} */ (stop.track === view.track ? run.parts[items[number][index - first]] : undefined);
  const [now, before] = [at(view.index), view.index > spanStart() ? at(view.index - 1) : undefined];
  const { caption, text, failed } = now && !isAtStop() ? now : stop.shown[number];
  const title = [caption, !now && !isAtStop() && `(as at the stop, step ${grouped(stop.step)})`]
    .filter(Boolean)
    .join(" ");
  const isChanged = now && before && !before.failed && before.text !== now.text;
  const value = element("span", failed ? "faint" : isChanged ? "changed" : "", visible(text));
  const button =
    now && !failed ? changeButton("shown", visible(stop.shown[number].item), () => goToShownChange(stop, number)) : "";
  return element(
    "div",
    "entry",
    element("pre", "", element("span", "faint", title && `${visible(title)}\n`), value),
    button,
  );
}

/** Brings up to date the parts of the lesson that follow the step. */
function showLesson() {
  const stop = run.stops[view.stop];
  if (!stop) return;
  byId("return").hidden = isAtStop();
  byId("shown").replaceChildren(...stop.shown.map((_, number) => shownItem(stop, number)));
}

/**
 * Makes a stop the current one, without moving.
 * @param {number} number
 */
function showStop(number) {
  view.stop = number;
  const { heading, note, question } = run.stops[number];
  byId("heading").textContent = heading || `Stop ${number + 1}`;
  byId("note").replaceChildren(...prose(note));
  byId("ask").hidden = !question;
  byId("question").replaceChildren(...prose(question ?? []));
  field("prediction").value = attempts[number]?.given ?? "";
  byId("stop").scrollTop = 0;
  byId("page").scrollTop = Math.min(byId("page").scrollTop, byId("lesson").offsetTop);
  setIdle("previous", number === 0);
  byId("onward").hidden = number === run.stops.length - 1;
  setIdle("next", number === run.stops.length - 1);
  [...byId("stops").children].forEach((button, place) =>
    button.setAttribute("aria-current", place === number ? "step" : "false"),
  );
  showVerdict();
  showScore();
}

/**
 * Goes to a stop, if there is one with this place. The browser's Back button then returns to the one before.
 * @param {number} number
 */
function goToStop(number) {
  const stop = run.stops[number];
  if (!stop) return;
  if (number !== view.stop) pushAddress(`#stop=${number + 1}`);
  showStop(number);
  goToStep(stop.track, stop.step);
}

if (run.stops.length) {
  byId("lesson").hidden = false;
  byId("stops").append(
    ...run.stops.map(({ heading }, number) => {
      const button = Object.assign(element("button", "", `${number + 1}`), {
        title: heading,
        onclick: () => goToStop(number),
      });
      button.setAttribute("aria-label", `Stop ${number + 1}${heading && `: ${heading}`}`);
      return button;
    }),
  );
  keys.set("PageUp", (byId("previous").onclick = () => goToStop(view.stop - 1)));
  keys.set("PageDown", (byId("next").onclick = () => goToStop(view.stop + 1)));
  byId("onward").onclick = () => {
    goToStop(view.stop + 1);
    byId("next").focus({ preventScroll: true });
  };
  byId("return").onclick = () => {
    goToStop(view.stop);
    byId("next").focus({ preventScroll: true });
  };
}
