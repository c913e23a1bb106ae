// Opens what the address names, and keeps the address and the stored session up to date with the window.

import { addressOf, fragment, placeFields, placeInAddress, queryOf } from "./address.js";
import { MOST_BYTES, areEqual, baseName, draftOf, fingerprint } from "./files.js";
import { describe, element, notify } from "./messages.js";
import { unpack } from "./share.js";

/** @import { Files } from "./files.js" */
/** @import { Debugger } from "./retrace.js" */
/** @import { Session } from "./types.js" */
/** @typedef {{ files: [string, Uint8Array][], session?: Session, query?: string }} Linked */

const SITES_OWN = element("meta[name=retrace-open]", HTMLMetaElement).content;

/** In a window that is narrower than this, the light page serves better. */
const NARROW = 700;

/** @param {string} name */
const keyOf = (name) => `retrace session ${name}`;

/**
 * Uses the browser's small storage, which may be full or forbidden.
 * @template T
 * @param {() => T} use
 */
function withStorage(use) {
  try {
    return use();
  } catch (error) {
    if (error instanceof WebAssembly.RuntimeError) throw error;
    notify(`The browser cannot keep this session for a reload: ${describe(error)}`);
    return undefined;
  }
}

/**
 * Forgets the session of a file that has been deleted.
 * @param {string} name
 */
export function forgetSession(name) {
  withStorage(() => localStorage.removeItem(keyOf(name)));
}

/**
 * Points to the light page that was exported with a recording, if there is one.
 * @param {URL} recording
 */
async function offerLightPage(recording) {
  const href = recording.href.replace(/\.rtr$/, "-light.html");
  const response = await fetch(href, { method: "HEAD", mode: "same-origin" }).catch(() => undefined);
  if (response?.ok) notify("The whole debugger needs a wider screen.", { words: "Open the light page", href });
}

/**
 * Fetches a file of this site. Its folder is named after its content, so that a new version on the site neither
 * replaces the user's changes to the old one nor is hidden by them.
 * @param {string} name
 * @returns {Promise<Linked>}
 */
async function fetchFile(name) {
  try {
    // The name is a path, in which these have no special meaning.
    const url = new URL(name.replace(/[%?#]/g, encodeURIComponent), location.href);
    if (url.origin !== location.origin) throw new Error("only a file of this site can be opened");
    const response = await fetch(url, { mode: "same-origin", cache: "no-cache" });
    if (!response.ok) throw new Error(`the server answers ${response.status} ${response.statusText}`.trim());
    if (response.headers.get("content-type")?.startsWith("text/html")) throw new Error("the server gives a web page for it");
    if (Number(response.headers.get("content-length")) > MOST_BYTES) throw new Error(`it is over ${MOST_BYTES >> 20} MB`);
    const content = new Uint8Array(await response.arrayBuffer());
    if (innerWidth < NARROW && name.endsWith(".rtr")) offerLightPage(url);
    return { files: [[`linked/${fingerprint(content)}/${baseName(name)}`, content]], query: queryOf("open", name) };
  } catch (cause) {
    throw new Error(`${name} cannot be opened: ${describe(cause)}.`, { cause });
  }
}

/**
 * The files that the address brings with it, if it brings any.
 * @param {Promise<unknown>} loading ends when the module can be called
 * @returns {Promise<Linked | undefined>}
 */
export async function followLink(loading) {
  const code = fragment().get("program");
  const name = location.search ? new URLSearchParams(location.search).get("open") : decodeURIComponent(SITES_OWN);
  return code !== null ? loading.then(() => unpack(code)) : name ? fetchFile(name) : undefined;
}

export class SessionKeeper {
  /** The query that opens a file of the site, by the name of the user's copy. @type {Map<string, string | undefined>} */
  #queries = new Map();
  #lastStored = "";
  /** The address as this last left it. */
  #address = location.href;
  #module;
  #files;

  /**
   * @param {Debugger} module
   * @param {Files} files
   */
  constructor(module, files) {
    this.#module = module;
    this.#files = files;
  }

  /**
   * What is open, unless it is just opening.
   * @returns {Session | undefined}
   */
  current() {
    const json = this.#module.saved();
    return json === undefined ? undefined : JSON.parse(json);
  }

  /**
   * Whether the address would open this run for anyone else.
   * @param {string} name
   */
  isOnSite(name) {
    return this.#queries.get(name) !== undefined || name.startsWith("examples/lessons/");
  }

  /**
   * Opens what the address names, as the user last left it.
   * @param {Linked | undefined} linked
   */
  open(linked) {
    const name = linked ? this.#takeIn(linked) : new URLSearchParams(location.search).get("file");
    if (!name) return;
    /** @type {Session | undefined} */
    const stored = withStorage(() => JSON.parse(localStorage.getItem(keyOf(name)) ?? "null")) ?? undefined;
    const plain = { launch: JSON.parse(this.#module.launchOf(name)) };
    if (!linked && !this.#files.has(name)) {
      throw new Error(`This browser has no file ${name}. To send a program to someone else, use File > Share.`);
    }
    /** @type {Session} */
    let session = stored ?? linked?.session ?? plain;
    session.place = this.#place() ?? session.place;
    if (session.needsRecording && !(session.recording && this.#files.has(session.recording))) {
      notify("The run was too long to be kept through the reload, so it starts again.");
      session = { launch: session.launch, work: session.work };
    } else if (session.recording && !name.endsWith(".rtr")) {
      notify("This is the recording of your run before the reload. File > Save and restart afresh runs the program again.");
    } else if (linked && !stored && name.endsWith(".toml")) {
      // A machine file may name any of the user's files, so a link does not run one unasked.
      session.place = undefined;
    }
    this.#module.open(JSON.stringify(session));
  }

  /**
   * Stores a link's files, unless the user has them from an earlier visit, and gives the name of the run.
   * @param {Linked} linked
   */
  #takeIn({ files, session, query }) {
    for (const [path, content] of files) {
      const own = this.#files.read(path);
      if (!own) {
        if (query) this.#pointToChangedCopy(baseName(path));
        this.#files.write(path, content);
      } else if (!areEqual(own, content)) {
        notify(`This is your changed copy of ${baseName(path)}. For the original, delete it in File > Your files and reload.`);
      }
    }
    const name = session?.launch.file ?? files[0]?.[0];
    this.#queries.set(name, query);
    return name;
  }

  /**
   * Tells of the user's changes to an earlier version of one of the site's files.
   * @param {string} name
   */
  #pointToChangedCopy(name) {
    for (const [path] of this.#files.list()) {
      const [top, folder] = path.split("/");
      const content = top === "linked" && baseName(path) === name ? this.#files.read(path) : undefined;
      if (content && (fingerprint(content) !== folder || this.#files.has(draftOf(path)))) {
        notify(`The site has a new version of ${name}.`, { words: "Open your changed copy", href: `?${queryOf("file", path)}` });
      }
    }
  }

  #place() {
    try {
      return placeInAddress();
    } catch (error) {
      notify(describe(error));
      return undefined;
    }
  }

  /** Follows an address that the user or a surrounding page has changed. */
  followAddress() {
    if (location.href === this.#address) return;
    this.#address = location.href;
    if (fragment().has("program")) return location.reload();
    const place = this.#place();
    if (place) this.#module.goTo(JSON.stringify(place));
  }

  /**
   * Brings the stored files, the stored session, the title and the address up to date.
   * @param {boolean} [isLeaving] whether the page is about to go
   */
  update(isLeaving = false) {
    const session = this.current();
    this.#files.store();
    if (!session) return;
    const { name = "" } = session;
    const json = JSON.stringify(session);
    if (json !== this.#lastStored || isLeaving) {
      this.#lastStored = json;
      if (name) withStorage(() => localStorage.setItem(keyOf(name), json));
    }
    const title = name ? `${baseName(name)} - Retrace` : "Retrace";
    if (document.title !== title) document.title = title;
    const query = name ? (this.#queries.get(name) ?? queryOf("file", name)) : SITES_OWN && "start";
    const address = addressOf(query, placeFields(session.place));
    // An address that someone else has just changed is followed first.
    if (address !== location.href && location.href === this.#address) {
      history.replaceState(null, "", address);
      this.#address = location.href;
    }
  }
}
