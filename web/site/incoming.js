// Files that the user picks, or drops on the page.

import { MOST_BYTES, areEqual } from "./files.js";
import { describe, element, notify } from "./messages.js";

/** @import { Files } from "./files.js" */
/** @import { Debugger } from "./retrace.js" */
/** @typedef {[path: string, file: File]} Incoming */

/** More than this is a mistake, such as a home folder. */
const MOST_FILES = 2000;

const picker = element("#picker", HTMLInputElement);

/** Shows the browser's file picker. */
export function pickFile() {
  picker.value = "";
  picker.click();
}

/**
 * Adds a dropped file, or all that is in a dropped folder, to a list.
 * @param {FileSystemEntry} entry
 * @param {Incoming[]} found
 */
async function collect(entry, found) {
  if (found.length > MOST_FILES) return;
  if (entry.isFile) {
    const file = await new Promise((resolve, reject) => /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject));
    found.push([entry.fullPath.slice(1), file]);
    return;
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const some = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (some.length === 0) return;
    for (const inner of some) if (!inner.name.startsWith(".")) await collect(inner, found);
  }
}

/** @param {DataTransfer} transfer */
async function droppedFiles(transfer) {
  // The items can be read only during the event.
  const items = [...transfer.items].map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  /** @type {Incoming[]} */
  const found = [];
  for (const { entry, file } of items) {
    if (entry?.isDirectory) await collect(entry, found);
    else if (file) found.push([file.name, file]);
  }
  return found;
}

/**
 * Puts files among the user's. A different file of the same name is moved to `replaced/`, since it may hold work
 * that exists nowhere else.
 * @param {Files} files
 * @param {Incoming[]} incoming
 * @returns {Promise<string[]>} what the user should be told
 */
async function add(files, incoming) {
  if (incoming.length > MOST_FILES) throw new Error(`there are more than ${MOST_FILES}`);
  if (incoming.reduce((sum, [, file]) => sum + file.size, 0) > MOST_BYTES) {
    throw new Error(`a page takes at most ${MOST_BYTES >> 20} MB at a time`);
  }
  const said = [];
  for (const [path, file] of incoming) {
    const [content, old] = [new Uint8Array(await file.arrayBuffer()), files.read(path)];
    if (old && areEqual(old, content)) continue;
    if (old) {
      let number = 1;
      while (files.has(`replaced/${number}/${path}`)) number++;
      files.write(`replaced/${number}/${path}`, old);
      said.push(`Your earlier ${path} is now replaced/${number}/${path}, in File > Your files.`);
    }
    files.write(path, content);
  }
  return said;
}

/**
 * Takes in whatever is picked or dropped from now on, and has the window open it.
 * @param {Debugger} module
 * @param {Files} files
 */
export function acceptFiles(module, files) {
  /**
   * @param {Incoming[] | Promise<Incoming[]>} coming
   * @param {boolean} wasPicked
   */
  async function accept(coming, wasPicked) {
    try {
      const incoming = await coming;
      const said = await add(files, incoming);
      const paths = incoming.map(([path]) => path);
      const programs = paths.filter((path) => module.canOpen(path));
      const chosen = programs.length === 1 ? programs[0] : wasPicked && paths.length === 1 ? paths[0] : undefined;
      if (chosen) module.receiveFile(chosen, wasPicked);
      else if (paths.length > 0) said.push(`Added ${paths.length > 3 ? `${paths.length} files` : paths.join(", ")} to File > Your files.`);
      if (said.length > 0) notify(said.join(" "));
    } catch (error) {
      if (error instanceof WebAssembly.RuntimeError) throw error;
      notify(`The files could not be added: ${describe(error)}.`);
    }
  }

  picker.onchange = () => accept([...(picker.files ?? [])].map((file) => [file.name, file]), true);
  // These come before the window's own listeners, which know nothing of folders.
  for (const type of /** @type {const} */ (["dragover", "drop"])) {
    const listener = (/** @type {DragEvent} */ event) => {
      event.preventDefault();
      event.stopPropagation();
      if (type === "drop" && event.dataTransfer) accept(droppedFiles(event.dataTransfer), false);
    };
    addEventListener(type, listener, { capture: true });
  }
}
