// "Go to its last change", which searches the states that the page holds.

/** The characters of a value that a notice quotes. */
const LONGEST_QUOTED = 30;

/**
 * What tells an item from the others in its list. A local may have the name of a global.
 * @param {Item} item
 */
const identity = ({ name, isLocal }) => `${isLocal ? "local" : "global"} ${name}`;

/**
 * @param {string} pane
 * @param {string} label
 * @param {() => void} onclick
 */
function changeButton(pane, label, onclick) {
  const title = `Go to the last change of ${label}`;
  const button = Object.assign(element("button", "last-change", "↶"), { title, onclick });
  button.setAttribute("aria-label", title);
  button.dataset.key = `${pane} ${label}`;
  return button;
}

/**
 * Goes to the step that made the last of these changes. As with a watchpoint in reverse, that step is yet to be done.
 * @param {string} label
 * @param {{index: number, value: string | undefined}[]} values Oldest first, and ending with the present state's.
 * @param {string} limit What to say if there is no change, about why the search went no further back.
 */
function goToChange(label, values, limit) {
  const now = values[values.length - 1].value;
  const old = values.findLast(({ value }) => value !== now);
  if (!old)
    return notify(`${label} has not changed since step ${grouped(track().states[values[0].index].step)}${limit}.`);
  const isBrief = [old.value, now].every((value) => value && value.length <= LONGEST_QUOTED && !value.includes("\n"));
  const how = isBrief ? visible(` from ${old.value} to ${now}`) : "";
  goTo(view.track, old.index, {
    notice: [`This step ${old.value === undefined ? "first sets" : "changes"} ${label}${how}.`],
  });
}

/**
 * Makes a function that finds an item in a list. Given the lists of states in order, it reads each change only once.
 * @param {Item} like
 */
function finder(like) {
  const wanted = identity(like);
  /** @type {Map<number, {item?: Item, group?: number}>} */
  const known = new Map();
  /** @type {(place: number) => {item?: Item, group?: number}} */
  const search = (place) => {
    const part = /** @type {number[] | ListChanges} */ (run.parts[place]);
    if (Array.isArray(part)) return { item: list(place).find((item) => identity(item) === wanted) };
    const holder = part.groups.find(([, group]) => find(group).item);
    if (holder) return { item: find(holder[1]).item, group: holder[0] };
    const old = part.before === null ? {} : find(part.before);
    return old.group !== undefined && part.groups.every(([number]) => number !== old.group) ? old : find(part.others);
  };
  /** @type {typeof search} */
  const find = (place) => {
    const found = known.get(place) ?? search(place);
    known.set(place, found);
    return found;
  };
  return find;
}

/**
 * Positive if one state is in a deeper call than another, and negative if in a shallower one.
 * @param {State} one
 * @param {State} other
 */
function compareDepths(one, other) {
  if (one.cutDepth !== undefined && other.cutDepth !== undefined) return one.cutDepth - other.cutDepth;
  const count = (/** @type {State} */ { stack, cutDepth }) => list(stack).length + Number(cutDepth !== undefined);
  return count(one) - count(other);
}

/**
 * @param {"variables" | "registers"} pane
 * @param {Item[]} path A variable, and then the parts of it that lead to the one that is meant.
 * @param {string} label
 */
function goToItemChange(pane, [whole, ...parts], label) {
  const [{ states }, now, find] = [track(), state(), finder(whole)];
  const routine = (/** @type {State} */ { stack }) => list(stack)[0]?.name;
  let [values, limit] = [
    /** @type {Parameters<typeof goToChange>[1]} */ ([]),
    ", and the page does not hold the step before",
  ];
  for (let index = spanStart(); index <= view.index; index++) {
    // A local belongs to one call. It is out of sight in the calls that this makes, and did not exist before it.
    const depth = whole.isLocal ? compareDepths(states[index], now) : 0;
    if (depth < 0 || (whole.isLocal && depth === 0 && routine(states[index]) !== routine(now))) {
      [values, limit] = [[], ", when this call began"];
    } else if (depth === 0) {
      let { item } = find(states[index][pane]);
      for (const { name } of parts) item = item?.children?.find((child) => child.name === name);
      values.push({ index, value: item?.value });
    }
  }
  goToChange(label, values, values[0].index === 0 && !whole.isLocal ? ", where the page begins" : limit);
}

/**
 * @param {Stop} stop
 * @param {number} number Which of the things that it shows.
 */
function goToShownChange({ followed, shown }, number) {
  const [{ item }, first] = [shown[number], spanStart()];
  const values = followed.items[number].flatMap((place, offset) => {
    const [{ text, failed }, index] = [/** @type {Shown} */ (run.parts[place]), followed.first + offset];
    const value = text.startsWith(`${item} = `) ? text.slice(item.length + 3) : text;
    return failed || index < first || index > view.index ? [] : [{ index, value }];
  });
  goToChange(visible(item), values, ", which is as far back as the page follows it");
}
