/** The best sets, as a matrix of sets against columns. A click or an arrow key opens one. */

import { Chart } from "../chart";
import { h, setText, term, whenChanged } from "../dom";
import type { ColumnSet, ListedSet } from "../messages";
import type { Page } from "../page";

const SCORE =
  "The reliable score: the share of the target's uncertainty that a set removes (the whole bar)," +
  " less what it would remove by chance (grey).";
const PADDED =
  "A set has a spare column if it scores as much without it. Its bar is pale if it holds a" +
  " better set. Hiding such sets (padded=False) starts a new search.";
const MOVES: Record<string, number> = { ArrowUp: -1, ArrowDown: 1 };

export function bestPanel(page: Page): HTMLElement {
  const { link } = page;
  const listed = () => (link.get("_frame").rows.top_sets ?? []) as ListedSet[];
  const choose = (set: unknown) => set && link.send({ type: "select", set: set as ColumnSet });
  const empty = h("div", { class: "dora-empty" });
  const chart = new Chart(page, "top_k", (datum) => choose(datum.set));
  chart.el.ariaHidden = "true";
  // The same sets as text: for screen readers, and for everyone if no chart can be drawn.
  const options = h("div", { class: "dora-options" });
  const list = h("div", { class: "dora-list", tabindex: 0, role: "listbox" }, chart.el, options);
  list.ariaLabel = "Best sets. The up and down arrows choose one.";
  const idPrefix = `dora-set-${Math.random().toString(36).slice(2)}-`;

  /** The place of the chosen set in the list, or -1. */
  const chosen = () => {
    const asked = link.pending("select");
    if (asked ? !asked.set : !link.get("_frame").is_chosen) return -1;
    const numbers = `${[...(link.selected() as ColumnSet)].sort((a, b) => a - b)}`;
    return listed().findIndex(({ set }) => `${set}` === numbers);
  };
  list.addEventListener("keydown", (event) => {
    const move = MOVES[event.key];
    if (!move) return;
    event.preventDefault();
    const place = chosen() + move;
    choose(listed()[place]?.set);
    chart.el.querySelectorAll("[class*=listed] path")[place]?.scrollIntoView({ block: "nearest" });
  });

  const drawOptions = whenChanged(([sets, selected]: [ListedSet[], number]) => {
    const lines = sets.map(({ set, name, score, pads }, place) => {
      const line = h(
        "div",
        { class: "dora-set", role: "option", id: idPrefix + place },
        h("span", { class: "dora-set-name" }, name),
        h("span", { class: "dora-set-score" }, `${(100 * score).toFixed(2)}%`),
      );
      line.ariaSelected = `${place === selected}`;
      line.classList.toggle("dora-padded", pads !== null);
      if (pads !== null) line.title = `It only adds columns to no. ${pads}.`;
      line.addEventListener("pointerdown", () => choose(set));
      return line;
    });
    options.replaceChildren(...lines);
    if (selected < 0) list.removeAttribute("aria-activedescendant");
    else list.setAttribute("aria-activedescendant", idPrefix + selected);
  });
  link.watch("_frame", (frame) => {
    const [sets, selected] = [listed(), chosen()];
    list.hidden = !sets.length;
    empty.hidden = !list.hidden;
    const over = frame.state === "done" || frame.state === "error";
    setText(empty, over ? "No set to list." : "Sets that beat chance will be listed here.");
    drawOptions([sets, selected]);
    chart.show({ ...frame.rows, top_chosen: selected < 0 ? [] : [{ rank: selected + 1 }] });
  });

  const hide = h("input", { type: "checkbox", role: "switch", "aria-label": "Hide padded sets" });
  hide.addEventListener("change", () =>
    link.send({ type: "option", name: "padded", value: !hide.checked }),
  );
  const showSwitch = () => (hide.checked = !link.get("_setup").options.padded.value);
  link.watch("_setup", showSwitch);
  link.onRefusal(showSwitch);

  // This lies in the chart's empty corner, above the scores.
  const corner = h(
    "div",
    { class: "dora-corner" },
    h("div", { class: "dora-title", role: "heading", "aria-level": 3 }, term("Best sets", SCORE)),
    h("label", { class: "dora-hint" }, hide, term("Hide sets with spare columns", PADDED)),
  );
  return h("section", { class: "dora-best" }, corner, list, empty);
}
