// The user's files. The module holds them in memory; this copies each change to IndexedDB and to the other tabs.

import { describe, notify } from "./messages.js";

/** @import { Debugger } from "./retrace.js" */

/** The largest file that is taken in, which is also where a recording stops growing. */
export const MOST_BYTES = 260 << 20;
const STORE = "files";

/**
 * @template T
 * @param {IDBRequest<T>} request
 * @returns {Promise<T>}
 */
function resultOf(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** The database, or nothing where the browser allows this page none. */
export async function openDatabase() {
  try {
    const request = indexedDB.open("retrace", 1);
    request.onupgradeneeded = () => request.result.createObjectStore(STORE);
    return await resultOf(request);
  } catch (error) {
    notify(`This browser lets the page store nothing (${describe(error)}). Download your work before you leave.`);
    return undefined;
  }
}

/** @param {string} path */
export function baseName(path) {
  return path.slice(path.lastIndexOf("/") + 1);
}

/**
 * Where the window keeps a file's text while that has unsaved changes.
 * @param {string} path
 */
export function draftOf(path) {
  return `drafts/${path}`;
}

/**
 * @param {Uint8Array} one
 * @param {Uint8Array} other
 */
export function areEqual(one, other) {
  return one.length === other.length && one.every((byte, index) => byte === other[index]);
}

/**
 * A short name for some bytes: their FNV-1a hash.
 * @param {Uint8Array} bytes
 */
export function fingerprint(bytes) {
  let hash = 0x811c9dc5;
  for (let index = 0; index < bytes.length; index++) hash = Math.imul(hash ^ bytes[index], 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, "0");
}

export class Files {
  /** The version of each file that the database has been given. @type {Map<string, number>} */
  #stored = new Map();
  /** Those that it refused. They are tried again with the next change, which may have made room. @type {string[]} */
  #refused = [];
  #tabs = new BroadcastChannel("retrace files");
  #module;
  #database;

  /**
   * @param {Debugger} module
   * @param {IDBDatabase | undefined} database
   */
  constructor(module, database) {
    this.#module = module;
    this.#database = database;
    this.#tabs.onmessage = (message) => this.load(message.data);
  }

  /**
   * Reads files from the database: those named, or else all.
   * @param {string[]} [paths]
   */
  async load(paths) {
    if (!this.#database) return;
    const store = this.#database.transaction(STORE).objectStore(STORE);
    const names = paths ?? (await resultOf(store.getAllKeys())).map(String);
    const contents = await Promise.allSettled(names.map((name) => resultOf(store.get(name))));
    const loaded = new Set(names);
    contents.forEach((content, index) => {
      try {
        if (content.status === "rejected") throw content.reason;
        if (content.value) this.write(names[index], content.value);
        else this.remove(names[index]);
        this.#stored.delete(names[index]);
      } catch (error) {
        if (error instanceof WebAssembly.RuntimeError) throw error;
        loaded.delete(names[index]);
        notify(`The browser's copy of ${names[index]} cannot be read: ${describe(error)}`);
      }
    });
    for (const [path, version] of this.list()) if (loaded.has(path)) this.#stored.set(path, version);
  }

  /** Writes the files that have changed to the database, all together or none. */
  store() {
    const now = new Map(this.list().map(([path, version]) => [path, version]));
    const paths = new Set([...now.keys(), ...this.#stored.keys()]);
    const changed = [...paths].filter((path) => now.get(path) !== this.#stored.get(path));
    if (changed.length === 0 || !this.#database) return;
    changed.push(...this.#refused.splice(0).filter((path) => !changed.includes(path)));
    this.#stored = now;
    const transaction = this.#database.transaction(STORE, "readwrite");
    for (const path of changed) {
      const content = this.read(path);
      if (content) transaction.objectStore(STORE).put(content, path);
      else transaction.objectStore(STORE).delete(path);
    }
    transaction.oncomplete = () => this.#tabs.postMessage(changed);
    transaction.onabort = () => {
      this.#refused.push(...changed);
      const cause = transaction.error?.name === "QuotaExceededError" ? "its storage is full" : describe(transaction.error);
      notify(`The browser could not keep ${changed.join(", ")}: ${cause}. Download or delete files in File > Your files.`);
    };
    transaction.commit();
  }

  /**
   * Each file's path, version and size.
   * @returns {[string, number, number][]}
   */
  list() {
    return JSON.parse(this.#module.listFiles());
  }

  /** @param {string} path */
  has(path) {
    return this.list().some(([known]) => known === path);
  }

  /** @param {string} path */
  read(path) {
    return this.#module.readFile(path);
  }

  /**
   * @param {string} path
   * @param {Uint8Array} content
   */
  write(path, content) {
    this.#module.writeFile(path, content);
  }

  /** @param {string} path */
  remove(path) {
    this.#module.removeFile(path);
  }

  /**
   * Gives the user a copy of a file.
   * @param {string} path
   */
  download(path) {
    const content = this.read(path);
    if (!content) return notify(`There is no file ${path}.`);
    const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
    Object.assign(document.createElement("a"), { href, download: baseName(path) }).click();
    // The browser reads the file some time after the click.
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
}
