// The items of the File menu that only a browser has.

import { baseName, draftOf } from "./files.js";
import { describe, element, notify } from "./messages.js";
import { forgetSession } from "./session.js";
import { pack } from "./share.js";

/** @import { Files } from "./files.js" */
/** @import { Debugger } from "./retrace.js" */
/** @import { SessionKeeper } from "./session.js" */
/** @import { Session } from "./types.js" */

/**
 * @param {Session} session
 * @param {Files} files
 * @param {SessionKeeper} keeper
 */
async function linkFor(session, files, keeper) {
  const name = session.name ?? "";
  if (!name.endsWith(".rtr")) return pack(session, files);
  if (!keeper.isOnSite(name) || (session.needsRecording && session.place?.branch)) {
    throw new Error("A recording is too large for a link. Use File > Save the recording, and send that file.");
  }
  keeper.update();
  return { link: location.href, words: `The link opens ${baseName(name)} at this step.` };
}

/**
 * File > Share.
 * @param {Session} session
 * @param {Files} files
 * @param {SessionKeeper} keeper
 */
export async function showShare(session, files, keeper) {
  const { link, words } = await linkFor(session, files, keeper).catch((error) => ({ link: "", words: describe(error) }));
  const [field, copy] = [element("#share textarea", HTMLTextAreaElement), element("#share button", HTMLElement)];
  element("#share p", HTMLElement).textContent = words;
  Object.assign(field, { value: link, hidden: !link });
  // A page that is not served over HTTPS has no clipboard; the link is selected, so Ctrl+C copies it.
  Object.assign(copy, { textContent: "Copy the link", hidden: !link || !navigator.clipboard });
  copy.onclick = async () => {
    copy.textContent = await navigator.clipboard.writeText(link).then(() => "Copied", () => "Press Ctrl+C");
    field.select();
  };
  element("#share", HTMLDialogElement).showModal();
  field.select();
}

/**
 * File > Download the program: the text in the editor, saved or not.
 * @param {Session} session
 * @param {Files} files
 */
export function downloadProgram({ launch }, files) {
  if (!launch.file) return notify("This run has no program. Its decks and tapes are in File > Your files.");
  files.download(files.has(draftOf(launch.file)) ? draftOf(launch.file) : launch.file);
}

/**
 * File > Your files.
 * @param {Debugger} module
 * @param {Files} files
 */
export function showFiles(module, files) {
  const [dialog, table] = [element("#files", HTMLDialogElement), element("#files table", HTMLTableElement)];
  table.replaceChildren();
  for (const [path, , size] of files.list()) {
    const row = table.insertRow();
    row.insertCell().textContent = path;
    row.insertCell().textContent = `${size.toLocaleString("en")} bytes`;
    const cell = row.insertCell();
    const addButton = (/** @type {string} */ title, /** @type {() => void} */ onclick) => {
      const button = Object.assign(document.createElement("button"), { textContent: title, onclick });
      button.setAttribute("aria-label", `${title} ${path}`);
      cell.append(" ", button);
    };
    if (module.canOpen(path)) {
      addButton("Open", () => {
        dialog.close();
        module.receiveFile(path, false);
      });
    }
    addButton("Download", () => files.download(path));
    addButton("Delete", () => {
      if (!confirm(`Delete ${path}? It cannot be brought back.`)) return;
      files.remove(path);
      files.remove(draftOf(path));
      forgetSession(path);
      row.remove();
    });
  }
  if (table.rows.length === 0) table.insertRow().insertCell().textContent = "There are none yet.";
  dialog.showModal();
}
