/**
 * One column's card: leave it out, always keep it, treat it otherwise, or edit its bins.
 * It lies over one side of the open view, so that the effect of a change can be seen on the other.
 */

import { button, field, h, refill, setText, withKey } from "../dom";
import type { OpenCard, Page } from "../page";
import { binsPanel } from "./bins";
import { keepBox, treatSelect } from "./treatment";

export function cardPanel(page: Page, root: HTMLElement): { el: HTMLElement; open: OpenCard } {
  const { link } = page;
  let shown: { place: number; name: string | undefined; key: string | undefined } | undefined;
  const close = () => {
    el.hidden = true;
    // The control that opened the card may have been drawn anew since, or be gone.
    const fallback = root.querySelector<HTMLElement>(".dora-views [aria-selected=true]");
    const opener = withKey(root, shown?.key);
    (opener?.offsetParent ? opener : fallback)?.focus();
    link.send({ type: "inspect", column: null });
    shown = undefined;
  };
  const title = h("span", { class: "dora-title" });
  const about = h("div", { class: "dora-hint" });
  const actions = h("div", { class: "dora-bar" });
  const refusal = h("div", { class: "dora-message dora-wrong" });
  const bins = binsPanel(page);
  const head = h("div", { class: "dora-spread" }, title, button("Close", close, { class: "dora-quiet" }));
  const el = h("div", { class: "dora-sheet dora-card", role: "dialog", tabindex: -1, hidden: "" });
  el.append(head, about, actions, refusal, bins.el);
  el.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    event.stopPropagation();
    close();
  });

  function describe(): void {
    const column = shown && link.get("_setup").columns[shown.place];
    if (!column) return;
    const differs = link.get("_histogram")?.from_finding;
    const bins = differs ? `Below are the cuts of the finding's picture. Until you use them, sets are scored with ${column.bins}` : column.bins;
    setText(about, [bins, column.note].filter(Boolean).join(". "));
  }
  link.watch("_histogram", describe);

  function draw(): void {
    if (!shown) return;
    const { place, name } = shown;
    const { columns, has_data } = link.get("_setup");
    const column = columns[place];
    if (!column || column.name !== name) return close(); // Another table has been opened.
    if (column.role === "named") return close();
    setText(title, (el.ariaLabel = column.name));
    describe();
    const use = column.role === "left out";
    const flip = button(use ? "Use it" : "Leave it out", () => {
      close();
      link.send({ type: "candidates", columns: [place], use });
    });
    flip.disabled = !has_data;
    const keep = h("label", { class: "dora-field" }, keepBox(link, place, column), "Always keep it");
    const treat = field("Treat as", treatSelect(link, place, column));
    refill(actions, column.role === "target" ? [treat] : [flip, keep, treat]);
  }
  const renew = () => {
    draw();
    if (shown) bins.show(shown.place);
  };
  link.watch("_setup", renew);
  link.onRefusal(draw);
  link.watch("_receipt", (receipt) => setText(refusal, shown ? receipt.refusal : ""));

  const open: OpenCard = (place, from) => {
    shown = { place, name: link.get("_setup").columns[place]?.name, key: from.dataset.key };
    el.hidden = false;
    renew();
    el.focus({ preventScroll: true });
    el.scrollIntoView({ block: "nearest" });
  };
  return { el, open };
}
