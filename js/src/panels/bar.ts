/** The bar above both views. All its parts have a fixed size, so nothing that happens moves them. */

import { h, setText } from "../dom";
import type { MenuItem, Page } from "../page";
import { runButtons } from "./controls";
import { guaranteePanel } from "./guarantee";
import { questionPanel, undoButton, viewSwitch } from "./head";
import { statePanel } from "./status";

/** `messages` stand on the last line, in place of the count of sets. */
export function barPanel(page: Page, menu: MenuItem[], messages: HTMLElement): HTMLElement {
  const bar = h("progress", { max: 1, "aria-label": "Share of the work done" });
  const words = h("span", { class: "dora-hint" });
  const work = h("div", { class: "dora-work dora-hint" });
  page.link.watch("_frame", ({ status }) => {
    bar.value = status.share;
    setText(words, (words.title = status.progress));
    setText(work, status.work);
  });
  const items = h("div", { class: "dora-bar dora-menu" }, undoButton(page), ...menu.map(({ toggle }) => toggle));
  const progress = h("div", { class: "dora-progress" }, words, bar);
  return h(
    "div",
    { class: "dora-head" },
    h("div", { class: "dora-bar" }, viewSwitch(page), questionPanel(page), items),
    h("div", { class: "dora-bar" }, statePanel(page), runButtons(page), guaranteePanel(page), progress),
    h("div", { class: "dora-status" }, messages, work),
  );
}
