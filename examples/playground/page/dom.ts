// Builds elements. Strings only ever become text nodes, so nothing in a program or a link can become markup.
type Attributes = Record<string, string | number | undefined>;
type Child = Node | string;

export function byId<Kind extends Element = HTMLElement>(id: string): Kind {
  return document.querySelector<Kind>(`#${id}`)!;
}

export function setAttributes(element: Element, attributes: Attributes): void {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined) element.removeAttribute(name);
    else element.setAttribute(name, String(value));
  }
}

function filled<Kind extends Element>(element: Kind, attributes: Attributes, children: Child[]): Kind {
  setAttributes(element, attributes);
  element.append(...children);
  return element;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** Keeps one child for each item and reuses it while its key lasts, so that CSS can animate the changes. */
export function reconcile<Item, Kind extends HTMLElement | SVGElement>(
  parent: Element,
  items: Item[],
  keyOf: (item: Item) => string,
  create: () => Kind,
  update: (element: Kind, item: Item) => void,
): void {
  const unused = new Map(([...parent.children] as Kind[]).map((child) => [child.dataset.key, child]));
  for (const item of items) {
    const key = keyOf(item);
    const element = unused.get(key) ?? parent.appendChild(create());
    unused.delete(key);
    element.dataset.key = key;
    update(element, item);
  }
  for (const element of unused.values()) element.remove();
}

export function classes(flags: Record<string, boolean | undefined>): string {
  return Object.keys(flags).filter((name) => flags[name]).join(" ");
}
