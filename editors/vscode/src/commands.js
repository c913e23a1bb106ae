// The buttons. Each runs one of the debugger's commands, and the adapter has the editor follow it.

const vscode = require("vscode");

/**
 * What VS Code passes for a variable's menu.
 * @typedef {{ container?: { variablesReference?: number }, variable?: { evaluateName?: string } }} Selected
 */
/** @typedef {{ step: number, file: string | null, line: number | null }} Located */
/** @typedef {Located & { text: string, evaluated: string }} Cause */
/** @typedef {Located & { part?: string, old: string | null, value: string | null }} Change */

const LEVELS = [
  { label: "language", description: "Step by the statements or calls of the program" },
  { label: "processor", description: "Step by lines of BCPL or assembler" },
  { label: "machine", description: "Step by instructions" },
];

/**
 * Runs a command, and gives its text and the JSON that `retrace debug --json` would print.
 * @param {string} command
 * @param {number} [variablesReference] The list that holds the variable which the command is about.
 * @returns {Promise<{ text: string, json: any }>}
 */
async function run(command, variablesReference) {
  const session = vscode.debug.activeDebugSession;
  if (session?.type !== "retrace") throw new Error("No program is being debugged with Retrace.");
  const item = vscode.debug.activeStackItem;
  const frameId = item instanceof vscode.DebugStackFrame ? item.frameId : undefined;
  return session.customRequest("retrace/command", { command, frameId, variablesReference });
}

async function chooseLevel() {
  const level = await vscode.window.showQuickPick(LEVELS, { title: "Level" });
  if (!level) return;
  const { json } = await run(`level ${level.label}`);
  if (json.level !== level.label) void vscode.window.showInformationMessage(`This program has no ${level.label} level.`);
}

/**
 * The variable whose button was pressed; or else the one that the user names, starting from the word at the cursor.
 * @param {Selected | undefined} selected
 */
async function variableName(selected) {
  if (selected?.variable) return selected.variable.evaluateName;
  const editor = vscode.window.activeTextEditor;
  const range = editor?.selection.isEmpty ? editor.document.getWordRangeAtPosition(editor.selection.active) : editor?.selection;
  return vscode.window.showInputBox({ prompt: "A variable, a $register or an *address", value: range && editor?.document.getText(range) });
}

/**
 * Asks a question about a variable. The answer goes to the debug console, and to a list that leads to each of its steps.
 * @template {Located} Row
 * @param {string} question
 * @param {Selected | undefined} selected
 * @param {(json: any) => Row[]} rowsOf
 * @param {(row: Row) => string} labelOf
 */
async function ask(question, selected, rowsOf, labelOf) {
  const name = await variableName(selected);
  if (!name) return;
  const command = `${question} ${name}`;
  const { text, json } = await run(command, selected?.container?.variablesReference);
  vscode.debug.activeDebugConsole.append(`${command}\n${text}`);
  const items = rowsOf(json).map((row) => ({
    label: plain(labelOf(row)),
    description: plain(`${row.file === null ? "" : `${row.file}:${row.line}, `}step ${row.step}`),
    step: row.step,
  }));
  if (items.length === 0) {
    vscode.window.setStatusBarMessage(plain(text), 5000);
    return;
  }
  const options = { title: command, placeHolder: "Choose a step to go to", matchOnDescription: true };
  const chosen = await vscode.window.showQuickPick(items, options);
  if (chosen) await run(`goto ${chosen.step}`);
}

/**
 * A program's text for a label, in which VS Code would take `$(name)` for an icon.
 * @param {string} text
 */
function plain(text) {
  return text.trim().replace(/\$\([\w~-]+\)/g, "\\$&");
}

/** @param {Cause} cause */
function describeCause({ text, evaluated }) {
  return evaluated && evaluated !== text ? `${text}  ⇒  ${evaluated}` : text;
}

/** @param {Change} change */
function describeChange({ part, old, value }) {
  return `${part ? `${part}: ` : ""}${old ?? "not defined"} → ${value ?? "not defined"}`;
}

/** @returns {vscode.Disposable[]} */
function register() {
  /** @type {Record<string, (selected?: Selected) => Promise<unknown>>} */
  const commands = {
    level: chooseLevel,
    stepBackInto: () => run("reverse-step"),
    stepBackOut: () => run("reverse-finish"),
    why: (selected) => ask("why", selected, (json) => json.nodes, describeCause),
    history: (selected) => ask("history", selected, (json) => json.changes, describeChange),
  };
  return Object.entries(commands).map(([name, command]) => vscode.commands.registerCommand(`retrace.${name}`, command));
}

module.exports = { register };
