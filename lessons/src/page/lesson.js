// The lesson: its stops, notes and questions.

const guide = { current: 0, verdicts: new Map() };

function prose(blocks) {
  return blocks.map(({ kind, depth, marker, spans }) => {
    const styled = ({ text, code, strong, emphasis }) =>
      element(code ? "code" : "span", `${strong ? "strong" : ""} ${emphasis ? "emphasis" : ""}`, text);
    const bullet = marker ? element("span", "marker", marker) : "";
    const block = element(kind === "code" ? "pre" : "p", kind, bullet, ...spans.map(styled));
    block.style.marginLeft = `${1.3 * depth}rem`;
    return block;
  });
}

/**
 * The words in lower case, with straight quotes, and with none round the whole.
 * @param {string} text
 * @returns {string[]}
 */
function answerWords(text) {
  const straight = text.trim().toLowerCase().replace(/[“”„]/g, '"').replace(/[‘’]/g, "'").replace(/−/g, "-");
  return straight.replace(/^(["'])(.*)\1$/s, "$2").split(/\s+/).filter(Boolean);
}

/**
 * A word's value, and the radix in which it is written.
 * @param {string} word
 * @param {number} usual
 * @returns {{value: bigint, radix: number} | undefined}
 */
function answerNumber(word, usual) {
  const [, sign, hex, quoted, octal, bare] = /^([-+]?)(?:(?:0x|#x)(.*)|x'(.*)'|(?:0o|#)(.*)|(.*))$/s.exec(word) ?? [];
  const radix = bare !== undefined ? usual : octal !== undefined ? 8 : 16;
  const digits = [...(hex ?? quoted ?? octal ?? bare)].map((digit) => parseInt(digit, radix));
  if (!digits.length || digits.some(Number.isNaN)) return undefined;
  const value = digits.reduce((sum, digit) => sum * BigInt(radix) + BigInt(digit), 0n);
  return { value: sign === "-" ? -value : value, radix };
}

/**
 * Whether a prediction has the answer's value. The debugger's `lesson/prediction.rs` has the same rules.
 * @param {string} prediction
 * @param {{answer: string, radix: number}} stop
 * @returns {boolean}
 */
function isRightPrediction(prediction, { answer, radix }) {
  const [given, wanted] = [answerWords(prediction), answerWords(answer)];
  return given.length === wanted.length && wanted.every((word, place) => {
    const number = answerNumber(word, radix) ?? answerNumber(word, 10);
    return word === given[place] || (!!number && answerNumber(given[place], number.radix)?.value === number.value);
  });
}

function showVerdict() {
  const [className, opening] = guide.verdicts.get(guide.current) ?? [""];
  const textContent = opening ? `${opening}: ${visible(run.stops[guide.current].answer) || "(nothing)"}` : "";
  Object.assign(byId("verdict"), { className, textContent });
}

function judge(verdict) {
  guide.verdicts.set(guide.current, verdict);
  showVerdict();
}

function showStop(number) {
  guide.current = Math.max(0, Math.min(number, run.stops.length - 1));
  const { heading, note, shown, question } = run.stops[guide.current];
  byId("heading").textContent = heading || `Stop ${guide.current + 1}`;
  byId("note").replaceChildren(...prose(note));
  byId("shown").replaceChildren(...shown.map(({ caption, text }) =>
    element("pre", "", element("span", "faint", caption && `${caption}\n`), visible(text))));
  byId("ask").hidden = !question;
  byId("question").replaceChildren(...prose(question ?? []));
  byId("prediction").value = "";
  byId("stop").scrollTop = 0;
  byId("previous").disabled = guide.current === 0;
  byId("next").disabled = guide.current === run.stops.length - 1;
  [...byId("stops").children].forEach((button, place) => (button.ariaCurrent = place === guide.current && "step"));
  showVerdict();
}

function goToStop(number) {
  showStop(number);
  const { track, step } = run.stops[guide.current];
  goToStep(track, step);
}

function followLink() {
  const link = new URLSearchParams(location.hash.slice(1));
  if (!run.stops.length) return followStepLink(link);
  if (!link.has("step")) return goToStop(Math.trunc(Number(link.get("stop")) || 1) - 1);
  followStepLink(link);
}

document.addEventListener("moved", () => {
  const stop = run.stops[guide.current];
  const isOnPath = stop?.track === view.track && stop.step === state().step;
  byId("return").hidden = isOnPath;
  // A browser may refuse changes of address that come too fast, or from inside a frame. The footer has the link too.
  try {
    history.replaceState(null, "", isOnPath ? `#stop=${guide.current + 1}` : fragment());
  } catch {}
});

if (run.stops.length) {
  byId("lesson").hidden = false;
  byId("stops").append(...run.stops.map(({ heading }, number) =>
    Object.assign(element("button", "", `${number + 1}`), { title: heading, onclick: () => goToStop(number) })));
  keys.set("PageUp", (byId("previous").onclick = () => goToStop(guide.current - 1)));
  keys.set("PageDown", (byId("next").onclick = () => goToStop(guide.current + 1)));
  byId("return").onclick = () => goToStop(guide.current);
  byId("reveal").onclick = () => judge(["", "The run gives"]);
  byId("ask").onsubmit = (event) => {
    event.preventDefault();
    const isRight = isRightPrediction(byId("prediction").value, run.stops[guide.current]);
    judge(isRight ? ["right", "Right"] : ["wrong", "No. The run gives"]);
  };
  showStop(0);
}
window.addEventListener("hashchange", followLink);
followLink();
