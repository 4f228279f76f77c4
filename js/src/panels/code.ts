/** "Copy as code". The code is shown too, since a page may be denied the clipboard. */

import { button, h, setText } from "../dom";
import type { Page, MenuItem } from "../page";

export function codePanel({ link }: Page): MenuItem {
  const code = h("pre", { tabindex: 0 });
  const outcome = h("span", { class: "dora-hint", "aria-live": "polite" });
  const close = button("Close", () => {
    el.hidden = true;
    toggle.focus();
  });
  const bar = h("div", { class: "dora-bar" }, outcome, close);
  const el = h("section", { class: "dora-sheet dora-code", hidden: "" }, code, bar);

  let search = 0;

  async function copy(): Promise<void> {
    const text = link.get("_frame").code;
    setText(code, text);
    search = link.get("_frame").search;
    el.hidden = false;
    try {
      await navigator.clipboard.writeText(text);
      setText(outcome, "Copied.");
    } catch {
      getSelection()?.selectAllChildren(code);
      setText(outcome, "This page may not use the clipboard. The code is selected: copy it.");
    }
  }
  const toggle = button("Copy as code", () => void copy(), { class: "dora-quiet" });
  link.watch("_frame", (frame) => {
    if (el.hidden || frame.code === code.textContent) return;
    // A running search's count of expansions would undo a selection ten times a second.
    if (frame.state === "running" && frame.search === search) return;
    search = frame.search;
    setText(code, frame.code);
    setText(outcome, "This has changed since it was copied.");
  });
  return { el, toggle };
}
