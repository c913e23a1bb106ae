// What the extension does on hearing the adapter's events: it lists problems, asks for input, and shows the level.

const vscode = require("vscode");

/** @typedef {import("@vscode/debugprotocol").DebugProtocol.OutputEvent["body"]} Output */

/**
 * Lists an error that the adapter found in building the program.
 * @param {vscode.DiagnosticCollection} problems
 * @param {Output} output
 */
function addProblem(problems, { source, line = 1, column = 1, data }) {
  if (!source?.path || !data?.error) return;
  const [file, at] = [vscode.Uri.file(source.path), new vscode.Position(line - 1, column - 1)];
  const problem = new vscode.Diagnostic(new vscode.Range(at, at), data.error, vscode.DiagnosticSeverity.Error);
  problem.source = "retrace";
  problems.set(file, [...(problems.get(file) ?? []), problem]);
}

/** @param {vscode.DebugSession} session */
async function askForInput(session) {
  await vscode.commands.executeCommand("workbench.debug.action.focusRepl");
  const prompt = "The program is waiting for a line of input. Cancel to look around first.";
  const line = await vscode.window.showInputBox({ prompt, ignoreFocusOut: true });
  if (line === undefined) return;
  vscode.debug.activeDebugConsole.appendLine(line);
  await session.customRequest("evaluate", { expression: `> ${line}`, context: "repl" });
}

/**
 * @param {vscode.DebugSession} session
 * @param {vscode.StatusBarItem} status
 */
async function showLevel(session, status) {
  const { json } = await session.customRequest("retrace/command", { command: "where" });
  status.text = `$(layers) ${json.level} level, step ${json.step}`;
  status.show();
}

/** @returns {vscode.Disposable[]} */
function register() {
  const problems = vscode.languages.createDiagnosticCollection("retrace");
  const status = vscode.window.createStatusBarItem("level", vscode.StatusBarAlignment.Left);
  Object.assign(status, { name: "Retrace's level", tooltip: "Choose the level", command: "retrace.level" });
  const trackers = vscode.debug.registerDebugAdapterTrackerFactory("retrace", {
    createDebugAdapterTracker: (session) => ({
      onWillReceiveMessage({ command }) {
        if (command === "launch" || command === "restart") problems.clear();
      },
      onDidSendMessage({ event, body }) {
        if (event === "output") addProblem(problems, body);
        if (event !== "stopped") return;
        showLevel(session, status).catch(() => status.hide());
        if (body.reason === "input") askForInput(session).catch((error) => vscode.window.showErrorMessage(error.message));
      },
      onWillStopSession: () => status.hide(),
    }),
  });
  return [problems, status, trackers, vscode.workspace.onDidSaveTextDocument((saved) => problems.delete(saved.uri))];
}

module.exports = { register };
