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

/** An answer without what a student need not get right. The debugger has the same rule. */
function plain(answer) {
  const text = answer.trim().replace(/\s+/g, " ").toLowerCase().replace(/^"(.*)"$/, "$1").trim();
  return text.replace(/^(?:(-)|\+)?(?:0[xo])?0*([0-9a-f]+)$/, "$1$2");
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
    const isRight = plain(byId("prediction").value) === plain(run.stops[guide.current].answer);
    judge(isRight ? ["right", "Right"] : ["wrong", "No. The run gives"]);
  };
  showStop(0);
}
window.addEventListener("hashchange", followLink);
followLink();
