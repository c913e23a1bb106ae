// The panes: source, output, stack, variables and registers.

/** Lines of source that are drawn on each side of the present one. */
const NEARBY_LINES = 400;
/** The characters from the present call on that should be in sight. */
const CALL_WIDTH = 14;

/** @param {State} state */
function showSource({ at, step }) {
  const pane = byId("source");
  const outcome = step === branch().end ? branch().outcome : "";
  byId("file").textContent = at ? `${run.sources[at[0]].name}, line ${at[1]}` : "Source";
  Object.assign(byId("ending"), { className: outcome, hidden: !outcome, textContent: visible(branch().ending) });
  if (!at) return pane.replaceChildren(element("div", "row faint", "There is no source for this step."));
  const [source, number, column] = at;
  const first = Math.max(0, number - 1 - NEARBY_LINES);
  const lines = run.sources[source].text
    .replace(/\n$/, "")
    .split("\n")
    .slice(first, number + NEARBY_LINES);
  const [top, left] = pane.dataset.source === `${source}` ? [pane.scrollTop, pane.scrollLeft] : [0, 0];
  pane.dataset.source = `${source}`;
  const call = element(track().level === "language" ? "mark" : "span", "");
  pane.replaceChildren(
    ...lines.map((text, offset) => {
      const line = element("div", "line", element("span", "", visible(text)));
      line.dataset.number = `${first + offset + 1}`;
      if (first + offset + 1 !== number || outcome === "normal") return line;
      const [characters, place] = [[...visible(text)], Math.max(0, column - 1)];
      call.textContent = characters[place] ?? " ";
      line.replaceChildren(
        element("span", "", characters.slice(0, place).join(""), call, characters.slice(place + 1).join("")),
      );
      line.classList.add("now");
      line.setAttribute("aria-current", "true");
      return line;
    }),
  );
  const line = pane.children[number - 1 - first];
  if (!(line instanceof HTMLElement)) return;
  const depth = line.offsetTop - top;
  const isInSight = depth >= 0 && depth + 2 * line.offsetHeight < pane.clientHeight;
  pane.scrollTop = isInSight ? top : line.offsetTop - pane.clientHeight / 2;
  // The start of the line is best, then where the pane was, and then the call near the left edge.
  const reach = call.offsetLeft + Math.min(CALL_WIDTH * call.offsetWidth, pane.clientWidth / 2);
  const fitting = [0, left].find((edge) => edge <= call.offsetLeft && reach <= edge + pane.clientWidth);
  pane.scrollLeft = fitting ?? call.offsetLeft - pane.clientWidth / 4;
}

/**
 * A value with its spans underlined and its pointers drawn.
 * @param {string} value
 * @param {Mark[]} marks
 */
function marked(value, marks = []) {
  const characters = [...value];
  const cuts = [...new Set([0, characters.length, ...marks.flatMap(([from, to]) => [from, to])])].sort((a, b) => a - b);
  /** @type {(className: string, content: string, labels: Mark[]) => HTMLElement} */
  const piece = (className, content, labels) =>
    Object.assign(element("span", className, content), { title: labels.map((mark) => mark[2]).join(", ") });
  return cuts.flatMap((from, place) => {
    const pointers = marks.filter(([start, end]) => start === from && end === from);
    const spans = marks.filter(([start, end]) => start <= from && from < end);
    const text = visible(characters.slice(from, cuts[place + 1] ?? from).join("")).replace(/\n/g, "↵");
    return [pointers.length ? piece("pointer", "", pointers) : "", spans.length ? piece("span", text, spans) : text];
  });
}

/**
 * Rows for named values. Those that differ from `before` stand out.
 * @param {"stack" | "variables" | "registers"} pane
 * @param {Item[]} items
 * @param {Item[]} [before]
 * @param {Item[]} owners The variables of which they are parts, outermost first.
 * @returns {HTMLElement[]}
 */
function rows(pane, items, before, owners = []) {
  const earlier = new Map(before?.map((item) => [identity(item), item]));
  return items.map((item) => {
    const { name, value, note, marks, children = [] } = item;
    const [old, path] = [earlier.get(identity(item)), [...owners, item]];
    const shown = element("span", before && old?.value !== value ? "changed" : "", ...marked(value, marks));
    const remark = element("span", "faint", note ? `  ${visible(note)}` : "");
    const label = visible(path.map((owner) => owner.name).join(" "));
    const button = pane === "stack" ? "" : changeButton(pane, label, () => goToItemChange(pane, path, label));
    const text = element("div", "", element("span", "name", visible(name)), " ", shown, remark);
    const parts = rows(pane, children, before && (old?.children ?? []), path);
    return element("div", "row", element("div", "entry", text, button), ...parts);
  });
}

/** @param {number} step */
function showOutput(step) {
  /** @type {{text: string, isTyped: boolean}[]} */
  const runs = [];
  for (const [, text, isTyped] of branch().transcript.filter(([from]) => from <= step)) {
    const last = runs.at(-1);
    if (last?.isTyped === isTyped) last.text += text;
    else runs.push({ text, isTyped });
  }
  const pane = byId("output");
  pane.replaceChildren(...runs.map(({ text, isTyped }) => element("span", isTyped ? "typed" : "", visible(text))));
  pane.scrollTop = pane.scrollHeight;
  byId("output-title").textContent = branch().isTranscriptCut ? "Output, with its start left out" : "Output";
}

function showPanes() {
  const now = state();
  const before = view.index > spanStart() ? track().states[view.index - 1] : undefined;
  for (const name of /** @type {const} */ (["variables", "registers"])) {
    byId(name).replaceChildren(...rows(name, list(now[name]), before && list(before[name])));
  }
  const [calls, isCut] = [list(now.stack), now.cutDepth !== undefined];
  byId("stack").replaceChildren(...rows("stack", calls));
  if (isCut) byId("stack").append(element("div", "row cut", "The outer calls are left out."));
  byId("stack-title").textContent = isCut ? `Stack, cut to the innermost ${calls.length} calls` : "Stack";
  byId("registers-pane").hidden = !list(now.registers).length;
  byId("variables-pane").hidden = !byId("variables").hasChildNodes() && !byId("registers-pane").hidden;
  byId("instructions-pane").hidden = !now.instructions;
  byId("instructions").textContent = now.instructions ?? "";
  showOutput(now.step);
  showSource(now);
}

/** Says in the header how much of the run is here, and whether it failed. */
function showExtent() {
  const { states, spans } = track();
  const { outcome, end } = branch();
  const last = states[states.length - 1].step;
  const words = { normal: "", failed: "The run fails", cut: "The recording is cut" }[outcome];
  Object.assign(byId("outcome"), {
    className: outcome,
    hidden: !words,
    textContent: `${words} at step ${grouped(end)}`,
  });
  const held = `${spans.length > 1 ? "Parts of steps" : "Steps"} ${grouped(states[0].step)} to ${grouped(last)}`;
  byId("extent").textContent = `${held} of ${grouped(end)}`;
}
