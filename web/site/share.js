// A link that holds a program, its files and its input: deflated JSON, in the fragment, so that no server sees it.

import { addressOf, placeFields } from "./address.js";
import { draftOf, fingerprint } from "./files.js";
import { pathOptions } from "./retrace.js";

/** @import { Files } from "./files.js" */
/** @import { Launch, Session } from "./types.js" */
/** @typedef {{ version: number, session: Session, files: [path: string, bytes: string][] }} Package */

/** Longer links do not survive mail and chat. */
const MOST_CHARACTERS = 32_000;
/** The most that a link may unpack to. */
const MOST_BYTES = 1 << 20;
const TOO_LARGE = "This is too large for a link. Use File > Save the recording, and send that file.";
/** The folders that the page itself fills, which are no part of a program beside them. */
const PAGES_OWN = /^(autosave|drafts|examples|linked|replaced|shared)\//;

/** @param {Uint8Array} bytes */
const toText = (bytes) => Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
/** @param {string} text */
const toBytes = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));

/**
 * Passes bytes through a stream, and gives up on more than a link may hold.
 * @param {Uint8Array<ArrayBuffer>} bytes
 * @param {CompressionStream | DecompressionStream} stream
 */
async function transform(bytes, stream) {
  const reader = new Blob([bytes]).stream().pipeThrough(stream).getReader();
  let text = "";
  for (let part; (part = (await reader.read()).value); ) {
    text += toText(part);
    if (text.length > MOST_BYTES) throw new Error("it holds too much");
  }
  return text;
}

/**
 * A launch with each of its paths changed.
 * @param {Launch} launch
 * @param {(path: string) => string} move
 * @returns {Launch}
 */
function moved(launch, move) {
  const attachments = launch.attachments?.map(([unit, path]) => /** @type {[string, string]} */ ([unit, move(path)]));
  const paths = JSON.parse(pathOptions());
  const options = Object.entries(launch.options ?? {}).map(([name, it]) => [name, paths.includes(name) ? move(it) : it]);
  return { ...launch, file: launch.file && move(launch.file), attachments, options: Object.fromEntries(options) };
}

/**
 * The innermost folder that holds all of some paths, with its last slash.
 * @param {string[]} paths
 */
function commonFolder(paths) {
  const parts = (paths[0] ?? "").split("/").slice(0, -1).map((part) => `${part}/`);
  while (!paths.every((path) => `${path}/`.startsWith(parts.join("")))) parts.pop();
  return parts.join("");
}

/**
 * The link for a session, and what the user should know of it. It throws if the session does not fit.
 * @param {Session} session
 * @param {Files} files
 */
export async function pack(session, files) {
  const { launch, input, work, place } = session;
  /** @type {string[]} */
  const named = [];
  moved(launch, (path) => (named.push(path), path));
  const roots = [...named, ...(session.files ?? [])];
  const isInside = (/** @type {string} */ path, /** @type {string} */ root) =>
    !path.endsWith(".rtr") && (root === "" ? !PAGES_OWN.test(path) : path.startsWith(`${root}/`));
  const held = files.list().filter(([path]) => roots.some((root) => path === root || isInside(path, root)));
  if (held.reduce((sum, [, , size]) => sum + size, 0) > MOST_BYTES) throw new Error(TOO_LARGE);
  const folder = commonFolder([...named, ...held.map(([path]) => path)]);
  const shorten = (/** @type {string} */ path) => path.slice(folder.length);
  /** @type {Package} */
  const content = {
    version: 1,
    session: { launch: moved(launch, shorten), input, work },
    files: held.map(([path]) => [shorten(path), toText(files.read(draftOf(path)) ?? files.read(path) ?? new Uint8Array())]),
  };
  const json = new TextEncoder().encode(JSON.stringify(content));
  if (json.length > MOST_BYTES) throw new Error(TOO_LARGE);
  const deflated = await transform(json, new CompressionStream("deflate"));
  const code = btoa(deflated).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  // Whoever opens the link runs the program anew, and comes to this step only if their run is the same.
  const isSameRun = !place?.branch && !session.hasChangedFiles && !held.some(([path]) => files.has(draftOf(path)));
  const link = addressOf("", [`program=${code}`, ...(isSameRun ? placeFields({ ...place, stop: null }) : [])]);
  if (link.length > MOST_CHARACTERS) throw new Error(TOO_LARGE);
  const parts = [...content.files.map(([path]) => path), ...(input?.length ? ["what you typed"] : [])];
  const names = new Intl.ListFormat("en-GB").format(parts);
  const where = isSameRun ? "at this step" : "at the start, since a new run may differ from this one";
  return { link, words: `The link holds ${names}. It opens ${where}.` };
}

/**
 * What a link holds, in a folder that is named after it.
 * @param {string} code
 * @returns {Promise<{ session: Session, files: [string, Uint8Array][] }>}
 */
export async function unpack(code) {
  try {
    const deflated = toBytes(atob(code.replaceAll("-", "+").replaceAll("_", "/")));
    const json = toBytes(await transform(deflated, new DecompressionStream("deflate")));
    /** @type {Package} */
    const { version, session, files } = JSON.parse(new TextDecoder().decode(json));
    if (version !== 1) throw new Error("it is of a later version");
    const folder = `shared/${fingerprint(json)}`;
    const inFolder = (/** @type {string} */ path) => {
      if (path.split("/").includes("..")) throw new Error("a name leads out of its folder");
      return [folder, ...path.split("/").filter((part) => part !== "" && part !== ".")].join("/");
    };
    const { launch, input, work } = session;
    return {
      session: { launch: moved(launch, inFolder), input, work },
      files: files.map(([path, text]) => [inFolder(path), toBytes(text)]),
    };
  } catch (cause) {
    throw new Error("The program in this link cannot be read. Was the link cut short when it was copied?", { cause });
  }
}
