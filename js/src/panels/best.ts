/** The incumbent top-k. A click or an arrow key opens a set in the detail panel. */

import { h, section, setText, term, whenChanged } from "../dom";
import type { ColumnSet, ListedSet } from "../messages";
import type { Page } from "../page";

const SCORE =
  "The reliable score: the share of the target's uncertainty that a set removes (the whole bar)," +
  " less what it would remove by chance (grey).";
const PADDED =
  "A padded set scores as much without one of its columns, and is listed pale if it holds a" +
  " better one. Hiding them (padded=False) starts a new search.";
const MOVES: Record<string, number> = { ArrowUp: -1, ArrowDown: 1 };

export function bestPanel({ link }: Page): HTMLElement {
  const choose = (listed?: ListedSet) => listed && link.send({ type: "select", set: listed.set });
  const empty = h("div", { class: "dora-empty" });
  const list = h("div", { class: "dora-list", tabindex: 0, role: "listbox" });
  list.ariaLabel = "Best sets. The up and down arrows choose one.";
  const lines: ReturnType<typeof line>[] = [];

  const chosen = () => {
    const { sets, subject } = link.get("_frame");
    const asked = link.pending("select");
    if (asked ? !asked.set : subject !== "chosen") return -1;
    const numbers = `${[...(link.selected() as ColumnSet)].sort((a, b) => a - b)}`;
    return sets.findIndex(({ set }) => `${set}` === numbers);
  };
  list.addEventListener("keydown", (event) => {
    const move = MOVES[event.key];
    if (!move) return;
    event.preventDefault();
    const rank = chosen() + move;
    choose(link.get("_frame").sets[rank]);
    lines[rank]?.el.scrollIntoView({ block: "nearest" });
  });

  const draw = whenChanged(([sets, selected]: [ListedSet[], number]) => {
    while (lines.length < sets.length) {
      const [rank, made] = [lines.length, line()];
      // On the press: by the release, a running search may have put another set on this line.
      made.el.addEventListener("pointerdown", () => choose(link.get("_frame").sets[rank]));
      lines.push(made);
      list.append(made.el);
    }
    for (const { el } of lines.splice(sets.length)) el.remove();
    sets.forEach((listed, rank) => lines[rank]?.show(listed, rank === selected));
  });
  link.watch("_frame", (frame) => {
    list.hidden = !frame.sets.length;
    empty.hidden = !list.hidden;
    const over = frame.state === "done" || frame.state === "error";
    setText(empty, over ? "No set to list." : "Sets that beat chance will be listed here.");
    draw([frame.sets, chosen()]);
  });

  const lean = h("input", { type: "checkbox", role: "switch", "aria-label": "Hide padded sets" });
  lean.addEventListener("change", () =>
    link.send({ type: "option", name: "padded", value: !lean.checked }),
  );
  const showLean = () => (lean.checked = !link.get("_setup").options.padded.value);
  link.watch("_setup", showLean);
  link.onRefusal(showLean);

  const hint = h(
    "span",
    { class: "dora-spread" },
    h("label", { class: "dora-field" }, lean, term("Hide sets with spare columns", PADDED)),
    term("explains", SCORE),
  );
  return section("best", "Best sets of columns", hint, list, empty);
}

function line() {
  const name = h("span", { class: "dora-set-name" });
  const score = h("span", { class: "dora-set-score" });
  const el = h("div", { class: "dora-set", role: "option" }, name, score);
  const show = (listed: ListedSet, selected: boolean) => {
    setText(name, listed.name);
    setText(score, `${(100 * listed.score).toFixed(2)}%`);
    const spare = listed.pads ? `\nIt only adds columns to no. ${listed.pads}.` : "";
    el.title = `${listed.name}\nReliable score ${listed.score.toFixed(4)}${spare}`;
    el.ariaSelected = `${selected}`;
    el.classList.toggle("dora-padded", listed.pads !== null);
    el.style.setProperty("--score", `${100 * listed.score}%`);
    el.style.setProperty("--raw", `${100 * listed.raw}%`);
  };
  return { el, show };
}
