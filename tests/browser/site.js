// The built site on a plain web server on loopback, the native program, and Chromium.

import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, resolve } from "node:path";
import { chromium } from "playwright-core";

export const TARGET = resolve(process.env.CARGO_TARGET_DIR ?? join(import.meta.dirname, "../../target"));
export const SITE = process.env.RETRACE_SITE ?? join(TARGET, "web");

/** @type {Record<string, string>} */
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".wasm": "application/wasm" };

/**
 * Runs the native program in a folder, and gives what it prints.
 * @param {string} folder
 * @param {string[]} words
 * @param {string} [program]
 */
export function retrace(folder, words, program = process.env.RETRACE ?? join(TARGET, "debug/retrace")) {
  return execFileSync(program, words, { cwd: folder, encoding: "utf8", env: { ...process.env, RETRACE_SITE: SITE } });
}

/**
 * Serves a folder, with no header but the type.
 * @param {string} folder
 */
export async function serve(folder) {
  const server = createServer((request, response) => {
    const path = decodeURIComponent(new URL(request.url ?? "", "http://127.0.0.1").pathname).replace(/\/$/, "/index.html");
    readFile(join(folder, join("/", path))).then(
      (content) => response.setHeader("content-type", TYPES[extname(path)] ?? "application/octet-stream").end(content),
      () => response.writeHead(404).end(),
    );
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return `http://127.0.0.1:${/** @type {import("node:net").AddressInfo} */ (server.address()).port}/`;
}

/**
 * Starts the Chromium that is on the PATH, with WebGL in software. It can look up no host.
 * @param {...string} flags
 */
export function launch(...flags) {
  return chromium.launch({
    executablePath: execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
    args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--enable-unsafe-swiftshader", ...flags],
    // Users' browsers drop changes of address that come too fast, so this one must too.
    ignoreDefaultArgs: ["--disable-ipc-flooding-protection"],
  });
}
