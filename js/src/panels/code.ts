/** "Copy as code". The code is shown too, since a page may be denied the clipboard. */

import { button, h, setText } from "../dom";
import type { Page } from "../page";

export function codePanel({ link }: Page): { el: HTMLElement; toggle: HTMLElement } {
  const code = h("pre", { tabindex: 0 });
  const outcome = h("span", { class: "dora-hint", "aria-live": "polite" });
  const close = button("Close", () => {
    el.hidden = true;
    toggle.focus();
  });
  const bar = h("div", { class: "dora-bar" }, outcome, close);
  const el = h("section", { class: "dora-sheet dora-code", hidden: "" }, code, bar);

  async function copy(): Promise<void> {
    const text = link.get("_frame").code;
    setText(code, text);
    el.hidden = false;
    try {
      await navigator.clipboard.writeText(text);
      setText(outcome, "Copied.");
    } catch {
      getSelection()?.selectAllChildren(code);
      setText(outcome, "This page may not use the clipboard. The code is selected: copy it.");
    }
  }
  const toggle = button("Copy as code", () => void copy(), { class: "dora-copy" });
  return { el, toggle };
}
