// What the page itself says to the user, outside the canvas.

/**
 * The element that a selector names.
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @returns {T}
 */
export function element(selector, type) {
  const found = document.querySelector(selector);
  if (!(found instanceof type)) throw new Error(`the page has no ${selector}`);
  return found;
}

const bar = element("#notice", HTMLElement);
const cover = element("#cover", HTMLElement);
element("#notice button", HTMLElement).onclick = () => (bar.hidden = true);
element("#cover button", HTMLElement).onclick = () => location.reload();

/**
 * Shows a message above the window until it is dismissed.
 * @param {string} text
 * @param {{ words: string, href: string }} [link] what follows the text
 */
export function notify(text, link) {
  const more = link ? [" ", Object.assign(document.createElement("a"), { textContent: link.words, href: link.href })] : [];
  element("#notice span", HTMLElement).replaceChildren(text, ...more);
  bar.hidden = false;
}

/** @param {unknown} error */
export function describe(error) {
  return error instanceof Error ? error.message || error.name : String(error);
}

/** Shows the window in place of the words "Loading". */
export function uncover() {
  cover.hidden = true;
}

/**
 * Covers the window, which cannot go on, with the reason.
 * @param {string} title
 * @param {string} text
 */
export function coverWith(title, text) {
  element("#cover h1", HTMLElement).textContent = title;
  Object.assign(element("#cover p", HTMLElement), { textContent: text, className: "" });
  element("#ways-on", HTMLElement).hidden = cover.hidden = false;
}
