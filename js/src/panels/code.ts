/** "Copy as code". The code is shown too, since a page may be denied the clipboard. */

import { button, h, setText } from "../dom";
import type { Page, MenuItem } from "../page";

export function codePanel({ link }: Page): MenuItem {
  const code = h("pre", { tabindex: 0 });
  const outcome = h("span", { class: "dora-hint", "aria-live": "polite" });
  const again = button("Copy again", () => void copy());
  const close = button("Close", () => {
    el.hidden = true;
    toggle.focus();
  });
  const save = button("Save the file", () => link.send({ type: "save_upload" }), {
    class: "dora-primary",
    title: "Write the uploaded file to the kernel's working folder, so that this code can read it",
  });
  link.watch("_receipt", ({ can_save }) => {
    if (!can_save && save.matches(":focus")) again.focus();
    save.hidden = !can_save;
  });
  const bar = h("div", { class: "dora-bar" }, outcome, h("span", { class: "dora-bar" }, save, again, close));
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
  const toggle = button("Copy as code", () => void copy(), { class: "dora-quiet" });
  link.watch("_frame", (frame) => {
    if (el.hidden || frame.code === code.textContent) return;
    // A running search's count of expansions would undo a selection ten times a second.
    const withoutCount = (text: string) => text.replace(/max_expansions=\d+/, "");
    const isSame = withoutCount(frame.code) === withoutCount(code.textContent ?? "");
    if (frame.state === "running" && isSame) return;
    setText(code, frame.code);
    setText(outcome, "This has changed since it was copied.");
  });
  return { el, toggle };
}
