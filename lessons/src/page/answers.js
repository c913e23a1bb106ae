// Predictions: judging them, keeping them over a reload, and the score.

/**
 * The words in lower case, with straight quotes, and with none round the whole. `1.50` is `1.5`, and `16.0` is `16`.
 * @param {string} text
 * @returns {string[]}
 */
function answerWords(text) {
  const straight = text.trim().toLowerCase().replace(/[“”„]/g, '"').replace(/[‘’]/g, "'").replace(/−/g, "-");
  return straight
    .replace(/^(["'])(.*)\1$/s, "$2")
    .split(/\s+/)
    .filter(Boolean)
    .map((word) => (/^[-+]*\d+\.\d+$/.test(word) ? word.replace(/\.?0*$/, "") : word));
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
 * @param {Stop} stop
 * @returns {boolean}
 */
function isRightPrediction(prediction, { answer, radix }) {
  const [given, wanted] = [answerWords(prediction), answerWords(answer ?? "")];
  return (
    given.length === wanted.length &&
    wanted.every((word, place) => {
      const number = answerNumber(word, radix) ?? answerNumber(word, 10);
      return word === given[place] || (!!number && answerNumber(given[place], number.radix)?.value === number.value);
    })
  );
}

/**
 * @typedef {object} Attempt What a student has done with one question.
 * @property {string} given The last prediction.
 * @property {"right" | "wrong" | "told"} verdict What came of that.
 * @property {"first" | "later" | "none"} [credit] On which try it was right. Once it is settled, it does not change.
 */

/** Answers are kept for this very lesson, so an edited one starts afresh. */
const ANSWERS_KEY = JSON.stringify([run.title, run.program, run.stops.map(({ step, answer }) => [step, answer])]);
/** By the places of their stops. */
let attempts = /** @type {Record<number, Attempt | undefined>} */ ({ .../** @type {object} */ (recall(ANSWERS_KEY)) });

function showVerdict() {
  const { verdict, given = "" } = attempts[view.stop] ?? {};
  const answer = visible(run.stops[view.stop].answer ?? "") || "(nothing)";
  const wrong = `No, not ${given}. Try again, or press Tell me.`;
  const words = { right: `Right: ${answer}`, told: `The run gives: ${answer}`, wrong };
  Object.assign(byId("verdict"), { className: verdict ?? "", textContent: verdict ? words[verdict] : "" });
}

function showScore() {
  const questions = run.stops.flatMap(({ question }, number) => (question ? [number] : []));
  byId("finish").hidden = view.stop !== run.stops.length - 1;
  byId("restart").hidden = !questions.length;
  const count = (/** @type {string} */ credit) =>
    questions.filter((number) => attempts[number]?.credit === credit).length;
  const open = questions.filter((number) => !attempts[number]?.credit).map((number) => number + 1);
  byId("score").textContent = [
    "This is the last stop.",
    questions.length && `Score: ${count("first")} of ${questions.length} right the first time.`,
    count("later") && `${count("later")} more right on another try.`,
    open.length && `Still to answer: ${open.length > 1 ? "stops" : "stop"} ${open.join(", ")}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

/** @param {Attempt["verdict"]} verdict */
function judge(verdict) {
  const old = attempts[view.stop];
  const earned = /** @type {const} */ ({ right: old ? "later" : "first", told: "none", wrong: undefined })[verdict];
  attempts[view.stop] = { given: field("prediction").value.trim(), verdict, credit: old?.credit ?? earned };
  remember(ANSWERS_KEY, attempts);
  showVerdict();
  showScore();
  if (!byId("finish").hidden) byId("finish").scrollIntoView({ block: "nearest" });
  byId("verdict").scrollIntoView({ block: "nearest" });
}

byId("reveal").onclick = () => judge("told");
byId("ask").onsubmit = (event) => {
  event.preventDefault();
  const given = field("prediction").value;
  if (isRightPrediction(given, run.stops[view.stop])) judge("right");
  else if (given.trim()) judge("wrong");
  else field("prediction").focus();
};
byId("restart").onclick = () => {
  attempts = {};
  remember(ANSWERS_KEY, attempts);
  goToStop(0);
  byId("next").focus();
};
