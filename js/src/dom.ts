/** Builders of elements. They take text and never HTML, so users' names stay text. */

type Child = Node | string;
type Attributes = Record<string, string | number>;

export function h<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.append(...children);
  return element;
}

export function button(text: string, act: () => void, attributes: Attributes = {}) {
  const element = h("button", { type: "button", ...attributes }, text);
  element.addEventListener("click", act);
  return element;
}

export function select(name: string, choices: [string, string][], act: (value: string) => void) {
  const element = h("select", { "aria-label": name });
  setChoices(element, choices);
  element.addEventListener("change", () => act(element.value));
  return element;
}

export function setChoices(element: HTMLSelectElement, choices: [string, string][]): void {
  element.replaceChildren(...choices.map(([value, text]) => h("option", { value }, text)));
}

export function field(text: Child, ...controls: Child[]): HTMLLabelElement {
  return h("label", { class: "dora-field" }, h("span", {}, text), ...controls);
}

/** Plain words whose exact meaning shows on a hover or a focus. */
export function term(text: string, meaning: string): HTMLElement {
  const attributes = { tabindex: 0, "data-meaning": meaning, "aria-description": meaning };
  return h("span", { class: "dora-term", ...attributes }, text);
}

/** A button that shows and hides an element, and then calls `toggled`. */
export function disclosure(text: string, element: HTMLElement, toggled = () => {}) {
  const show = (open: boolean) => {
    element.hidden = !open;
    toggle.ariaExpanded = `${open}`;
  };
  const flip = () => {
    show(Boolean(element.hidden));
    toggled();
  };
  const toggle = button(text, flip, { class: "dora-quiet dora-disclosure" });
  show(false);
  return { toggle, show };
}

/** A row of tabs, through which the arrow keys move. `show` marks the open one. */
export function tabList<T extends string>(name: string, tabs: [T, string][], open: (tab: T) => void) {
  const buttons = tabs.map(([tab, text]) => button(text, () => open(tab), { role: "tab" }));
  const el = h("div", { role: "tablist", "aria-label": name }, ...buttons);
  el.addEventListener("keydown", (event) => {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const next = by && buttons.at((buttons.findIndex((tab) => tab.ariaSelected === "true") + by) % tabs.length);
    if (!next) return;
    next.focus();
    next.click();
  });
  const show = whenChanged((shown: T) =>
    buttons.forEach((each, index) => {
      const isOpen = tabs[index]?.[0] === shown;
      each.ariaSelected = `${isOpen}`;
      each.tabIndex = isOpen ? 0 : -1;
    }),
  );
  return { el, show };
}

/** Two buttons that turn a page. `show` puts the place between them; with none they are hidden. */
export function pager(turn: (by: number) => void) {
  const place = h("span", { class: "dora-place" });
  const arrow = (text: string, name: string, by: number) => button(text, () => turn(by), { "aria-label": name });
  const el = h("span", { class: "dora-pager" }, arrow("‹", "Previous", -1), place, arrow("›", "Next", 1));
  const show = (text: string) => {
    setText(place, text);
    el.style.visibility = text ? "" : "hidden"; // Its room is kept.
  };
  return { el, show };
}

/** A titled part of the page, with a line that says how to read it. */
export function section(name: string, title: Child, hint: Child, ...children: Child[]) {
  const heading = h("div", { class: "dora-title", role: "heading", "aria-level": 3 }, title);
  const help = h("div", { class: "dora-hint" }, hint);
  return h("section", { class: `dora-panel dora-${name}` }, heading, help, ...children);
}

/** Leave unchanged text alone, which keeps a selection in it and screen readers quiet. */
export function setText(element: HTMLElement, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

/** Wrap `draw` so that it runs only when its argument differs from the last. */
export function whenChanged<T>(draw: (value: T) => void): (value: T) => void {
  let last: string | undefined;
  return (value) => {
    const text = JSON.stringify(value);
    if (text === last) return;
    last = text;
    draw(value);
  };
}

/** Replace an element's children, and keep the focus on the one with the same `data-key`. */
export function refill(element: HTMLElement, children: Child[]): void {
  const focused = element.querySelector<HTMLElement>(":focus")?.dataset.key;
  element.replaceChildren(...children);
  withKey(element, focused)?.focus();
}

/** Find a control by its `data-key`, which lasts when the control is drawn anew. */
export function withKey(within: HTMLElement, key: string | undefined): HTMLElement | null {
  return within.querySelector<HTMLElement>(`[data-key="${key}"]`);
}

const DRAG_PIXELS = 8;

/** Let a pressed button get its click although the page moves it. Dragging away still cancels. */
export function holdPresses(root: HTMLElement): void {
  root.addEventListener("pointerdown", (down) => {
    const pressed = down.target instanceof Element && down.target.closest("button");
    if (!pressed) return;
    pressed.setPointerCapture(down.pointerId);
    const letGo = ({ clientX, clientY }: PointerEvent) => {
      const far = Math.hypot(clientX - down.clientX, clientY - down.clientY) > DRAG_PIXELS;
      if (far) pressed.releasePointerCapture(down.pointerId);
    };
    const end = () => pressed.removeEventListener("pointermove", letGo);
    pressed.addEventListener("pointermove", letGo);
    pressed.addEventListener("lostpointercapture", end, { once: true });
  });
}
