// The extension's entry. Debugging itself is done by `retrace dap`.

const commands = require("./commands.js");
const launch = require("./launch.js");
const tracker = require("./tracker.js");

/** @param {import("vscode").ExtensionContext} context */
function activate(context) {
  context.subscriptions.push(...launch.register(), ...commands.register(), ...tracker.register());
}

module.exports = { activate };
