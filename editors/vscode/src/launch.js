// Starting a session, with or without a launch.json.

const { execFile } = require("node:child_process");
const path = require("node:path");
const vscode = require("vscode");

const INSTALL =
  "To install it, run `cargo install --locked --path .` in Retrace's source folder. " +
  "If it is installed outside your PATH, give its place in the setting retrace.path.";

function executable() {
  return vscode.workspace.getConfiguration("retrace").get("path", "") || "retrace";
}

/**
 * Why `retrace dap` cannot be run, if it cannot.
 * @returns {Promise<string | undefined>}
 */
function obstacle() {
  const name = executable();
  return new Promise((resolve) => {
    execFile(name, ["help", "dap"], (error) => {
      if (!error) resolve(undefined);
      else if (error.code === "ENOENT") resolve(`The program ${name} was not found.`);
      else if (typeof error.code === "number") resolve(`The program ${name} is too old: it has no dap command.`);
      else resolve(`The program ${name} cannot be run (${error.code ?? error.signal}).`);
    });
  });
}

/** The file in the active tab. A recording has a tab, but no text editor. */
function activeFile() {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
  return input instanceof vscode.TabInputText ? input.uri : undefined;
}

/**
 * The configuration that runs a file in its own folder.
 * @param {vscode.Uri | undefined} file
 * @returns {vscode.DebugConfiguration | undefined}
 */
function configurationFor(file) {
  if (file?.scheme !== "file") {
    void vscode.window.showErrorMessage("Open a program that has been saved, and start again.");
    return undefined;
  }
  const program = path.basename(file.fsPath);
  return { type: "retrace", request: "launch", name: program, program, cwd: path.dirname(file.fsPath) };
}

/** @type {vscode.DebugConfigurationProvider} */
const provider = {
  async resolveDebugConfiguration(folder, given) {
    const cause = await obstacle();
    if (cause) {
      void vscode.window.showErrorMessage(`${cause} ${INSTALL}`, "Open Settings").then((choice) => {
        if (choice) void vscode.commands.executeCommand("workbench.action.openSettings", "retrace.path");
      });
      return undefined;
    }
    if (given.request) return { cwd: folder?.uri.fsPath, ...given };
    const configuration = configurationFor(activeFile());
    return configuration && { ...given, ...configuration };
  },
};

/** @param {vscode.Uri | undefined} file */
async function debugFile(file = activeFile()) {
  const configuration = configurationFor(file);
  if (file && configuration) await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(file), configuration);
}

/** @returns {vscode.Disposable[]} */
function register() {
  return [
    vscode.debug.registerDebugConfigurationProvider("retrace", provider),
    vscode.debug.registerDebugAdapterDescriptorFactory("retrace", {
      createDebugAdapterDescriptor: () => new vscode.DebugAdapterExecutable(executable(), ["dap"]),
    }),
    vscode.commands.registerCommand("retrace.debug", debugFile),
  ];
}

module.exports = { register };
