/** One column's card: leave it out, always keep it, treat it otherwise, or edit its bins. */

import { button, field, h, setText } from "../dom";
import type { OpenCard, Page } from "../page";
import { binsPanel } from "./bins";
import { keepBox, refill, treatSelect } from "./treatment";

export function cardPanel(page: Page, root: HTMLElement): { el: HTMLElement; open: OpenCard } {
  const { link } = page;
  let shown: { place: number; name: string | undefined; from: HTMLElement } | undefined;
  const close = () => {
    el.hidden = true;
    // A new search replaces the element that opened the card.
    (shown?.from.isConnected ? shown.from : root.querySelector("select"))?.focus();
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

  function draw(): void {
    if (!shown) return;
    const { place, name } = shown;
    const { columns, has_data } = link.get("_setup");
    const column = columns[place];
    if (!column || column.name !== name) return close(); // Another table has been opened.
    setText(title, (el.ariaLabel = column.name));
    setText(about, [column.bins, column.note].filter(Boolean).join(". "));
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
    shown = { place, name: link.get("_setup").columns[place]?.name, from };
    el.hidden = false;
    renew();
    const [box, near] = [root.getBoundingClientRect(), from.getBoundingClientRect()];
    el.style.top = `${near.bottom - box.top + 4}px`;
    el.style.left = `${Math.max(0, Math.min(near.left - box.left, box.width - el.offsetWidth))}px`;
    el.focus();
  };
  return { el, open };
}
