// The run: its panes, the slider and the links. All that comes from the run is put in the page as text nodes.
"use strict";

const byId = (id) => document.getElementById(id);
const run = JSON.parse(byId("run").textContent);
/** Lines of source that are drawn on each side of the present one. */
const NEARBY_LINES = 400;
const view = { track: 0, index: 0, drawn: null };

function element(tag, className, ...content) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...content);
  return made;
}

/** Text with a picture in place of each control character that does not lay out a page. */
function visible(text) {
  const picture = (control) => String.fromCharCode(0x2400 + control.charCodeAt(0));
  return text.replace(/\r/g, "").replace(/[\0-\x08\x0b\x0e-\x1f]/g, picture);
}

const track = () => run.tracks[view.track];
const state = () => track().states[view.index];

/** A list. A long one of variables is kept as the numbered groups in which it differs from the one before. */
function list(place) {
  const part = run.parts[place];
  if (Array.isArray(part)) return part.map((item) => run.parts[item]);
  const groups = new Map();
  for (let changes = part; changes; changes = run.parts[changes.before]) {
    for (const [number, group] of changes.groups) if (!groups.has(number)) groups.set(number, group);
  }
  const { compare } = new Intl.Collator("en", { numeric: true });
  return [...groups.values()].flatMap(list).sort((a, b) => compare(a.name, b.name)).concat(list(part.others));
}

function showSource({ at, ending }, level) {
  const pane = byId("source");
  byId("file").textContent = [at && `${run.sources[at[0]].name}, line ${at[1]}`, ending].filter(Boolean).join(". ");
  if (!at) return pane.replaceChildren(element("div", "row faint", "There is no source for this step."));
  const [source, number, column] = at;
  const first = Math.max(0, number - 1 - NEARBY_LINES);
  const lines = run.sources[source].text.replace(/\n$/, "").split("\n").slice(first, number + NEARBY_LINES);
  const top = view.drawn === source ? pane.scrollTop : 0;
  view.drawn = source;
  pane.replaceChildren(...lines.map((text, offset) => {
    const isHere = first + offset + 1 === number && !ending;
    const characters = [...visible(text)];
    if (isHere && level === "language") characters[column - 1] = element("mark", "", characters[column - 1] ?? " ");
    const content = isHere ? characters : [visible(text)];
    const line = element("div", isHere ? "line now" : "line", element("span", "", ...content));
    line.dataset.number = first + offset + 1;
    return line;
  }));
  const line = pane.children[number - 1 - first];
  const depth = line ? line.offsetTop - top : 0;
  const isInSight = !line || (depth >= 0 && depth + 2 * line.offsetHeight < pane.clientHeight);
  pane.scrollTop = isInSight ? top : line.offsetTop - pane.clientHeight / 2;
}

/** A value with its spans underlined and its pointers drawn. */
function marked(value, marks = []) {
  const characters = [...value];
  const cuts = [...new Set([0, characters.length, ...marks.flatMap(([from, to]) => [from, to])])].sort((a, b) => a - b);
  return cuts.flatMap((from, place) => {
    const pointers = marks.filter(([start, end]) => start === from && end === from);
    const spans = marks.filter(([start, end]) => start <= from && from < end);
    const text = visible(characters.slice(from, cuts[place + 1] ?? from).join("")).replace(/\n/g, "↵");
    const piece = (className, content, labels) =>
      Object.assign(element("span", className, content), { title: labels.map((mark) => mark[2]).join(", ") });
    return [pointers.length ? piece("pointer", "", pointers) : "", spans.length ? piece("span", text, spans) : text];
  });
}

/** Rows for named values. Those that differ from `before` stand out. */
function rows(items, before) {
  const earlier = new Map(before?.map((item) => [item.name, item]));
  return items.map(({ name, value, note, marks, children = [] }) => {
    const old = earlier.get(name);
    const shown = element("span", before && old?.value !== value ? "changed" : "", ...marked(value, marks));
    const remark = element("span", "faint", note ? `  ${visible(note)}` : "");
    const parts = rows(children, before && (old?.children ?? []));
    return element("div", "row", element("span", "name", visible(name)), " ", shown, remark, ...parts);
  });
}

function showOutput(step) {
  const pieces = run.transcripts[track().branch].filter(([from]) => from <= step);
  const runs = [];
  for (const [, text, isTyped] of pieces) {
    if (runs.at(-1)?.isTyped === isTyped) runs.at(-1).text += text;
    else runs.push({ text, isTyped });
  }
  const pane = byId("output");
  pane.replaceChildren(...runs.map(({ text, isTyped }) => element("span", isTyped ? "typed" : "", visible(text))));
  pane.scrollTop = pane.scrollHeight;
}

/** The link to the present step. */
function fragment() {
  const { level, branch } = track();
  return `#step=${state().step}${view.track ? `&level=${level}` : ""}${branch ? `&branch=${branch}` : ""}`;
}

function goTo(trackNumber, index) {
  view.track = trackNumber;
  const { states, level } = track();
  view.index = Math.max(0, Math.min(index, states.length - 1));
  const [now, before] = [state(), states[view.index - 1]];
  for (const name of ["variables", "registers"]) {
    byId(name).replaceChildren(...rows(list(now[name]), before && list(before[name])));
  }
  byId("stack").replaceChildren(...rows(list(now.stack)));
  byId("registers-pane").hidden = !list(now.registers).length;
  byId("variables-pane").hidden = !list(now.variables).length && !byId("registers-pane").hidden;
  byId("instructions-pane").hidden = !now.instructions;
  byId("instructions").textContent = now.instructions ?? "";
  showSource(now, level);
  showOutput(now.step);
  Object.assign(byId("slider"), { max: states.length - 1, value: view.index });
  Object.assign(byId("link"), { href: fragment(), textContent: `Step ${now.step.toLocaleString("en")}` });
  byId("track").value = view.track;
  byId("back").disabled = view.index === 0;
  byId("forward").disabled = view.index === states.length - 1;
  document.dispatchEvent(new Event("moved"));
}

/** Goes to the last state of a track that is not after a step. */
function goToStep(trackNumber, step) {
  goTo(trackNumber, run.tracks[trackNumber].states.findLastIndex((state) => state.step <= step));
}

function followStepLink(link) {
  const isMeant = ({ level, branch }) =>
    level === (link.get("level") ?? run.tracks[0].level) && branch === Number(link.get("branch"));
  goToStep(Math.max(0, run.tracks.findIndex(isMeant)), Number(link.get("step")));
}

const move = (count) => goTo(view.track, view.index + count);
const keys = new Map([
  ["ArrowLeft", (event) => move(event.shiftKey ? -10 : -1)],
  ["ArrowRight", (event) => move(event.shiftKey ? 10 : 1)],
  ["Home", () => move(-Infinity)],
  ["End", () => move(Infinity)],
]);

document.addEventListener("keydown", (event) => {
  const isTyping = event.target === byId("prediction") && !event.key.startsWith("Page");
  if (keys.has(event.key) && !isTyping && !event.ctrlKey && !event.altKey && !event.metaKey) {
    event.preventDefault();
    keys.get(event.key)(event);
  }
});
byId("back").onclick = () => move(-1);
byId("forward").onclick = () => move(1);
byId("slider").oninput = ({ target }) => goTo(view.track, target.valueAsNumber);
byId("track").onchange = ({ target }) => goToStep(Number(target.value), state().step);
byId("large").onclick = ({ target }) => {
  target.ariaPressed = document.documentElement.classList.toggle("large");
  move(0);
};

document.title = byId("title").textContent = run.title || run.program;
byId("subject").textContent = `${run.title ? `${run.program} ` : ""}on the ${run.machine}`;
byId("track").hidden = run.tracks.length < 2;
byId("track").append(...run.tracks.map(({ title, branch, change }, number) =>
  new Option(`${title} level${branch ? `, after ${change}` : ""}`, number)));

