/** The columns of the selected set, and the tools to put any other set together. */

import { button, h, refill, select, setChoices, setText, whenChanged } from "../dom";
import type { Link } from "../link";
import type { ColumnSet } from "../messages";
import type { OpenCard, Page } from "../page";

/** An input's name, which opens its card. `group` tells apart the chips of the same column. */
export function columnChip(link: Link, number: number, openCard: OpenCard, group: string): HTMLElement {
  const { columns } = link.get("_setup");
  const place = columns.findIndex((column) => column.number === number);
  const chip = button(columns[place]?.short_name ?? "", () => openCard(place, chip), {
    class: "dora-chip",
    title: `${columns[place]?.name}: leave it out, keep it, or change its bins`,
    "data-key": `${group} ${place}`,
  });
  chip.classList.toggle("dora-kept", columns[place]?.kept);
  return chip;
}

export function selectionPanel({ link }: Page, openCard: OpenCard): HTMLElement {
  const title = h("span", { class: "dora-title", role: "heading", "aria-level": 3, tabindex: -1 });
  const chips = h("div", { class: "dora-bar dora-chips" });
  const choose = (set: ColumnSet | null) => {
    link.send({ type: "select", set });
    title.focus({ preventScroll: true });
  };
  const back = button("Back to the best", () => choose(null), { class: "dora-link" });
  const core = button("Finding's core", () => choose(link.get("_answer").core), {
    class: "dora-link",
    title: "The small set that the finding's tests keep",
  });

  const drawSet = whenChanged(([set]: [ColumnSet, number]) => {
    const pill = (number: number) => {
      const name = link.get("_setup").columns.find((column) => column.number === number)?.name;
      const rest = set.filter((each) => each !== number);
      const drop = button("×", () => choose(rest), { "aria-label": `Drop ${name}` });
      drop.title = "Look at the set without it";
      return h("span", { class: "dora-pill" }, columnChip(link, number, openCard, "chip"), drop);
    };
    refill(chips, set.map(pill));
  });
  const draw = () => {
    const frame = link.get("_frame");
    const isChosen = Boolean(link.pending("select")?.set) || frame.is_chosen;
    setText(title, isChosen ? "Your set" : "The best set");
    back.hidden = !isChosen;
    core.hidden = isChosen || !link.get("_answer").core.length;
    drawSet([link.selected() ?? [], frame.search]);
  };
  link.watch("_frame", draw);
  link.watch("_answer", draw);
  return h("div", { class: "dora-selection" }, h("div", { class: "dora-spread" }, title, back, core), chips);
}

export function pickerPanel({ link }: Page): HTMLElement {
  const columns = select("Column to add", [], () => {});
  const add = button("Add", () => {
    const set = [...(link.selected() ?? []), Number(columns.value)];
    if (columns.value) link.send({ type: "select", set });
  });
  const clear = button("Clear", () => link.send({ type: "select", set: [] }));
  const draw = whenChanged(([set]: [ColumnSet, number]) => {
    const before = columns.value;
    const others = link
      .get("_setup")
      .columns.filter(({ role, number }) => role === "input" && !set.includes(number as number))
      .map(({ number, name }): [string, string] => [`${number}`, name]);
    setChoices(columns, [["", "any column…"], ...others]);
    if (others.some(([number]) => number === before)) columns.value = before;
  });
  link.watch("_frame", (frame) => draw([link.selected() ?? [], frame.search]));
  return h("div", { class: "dora-bar dora-tools" }, columns, add, clear);
}
