/** The columns of the set in the drill-down, from which any other set can be put together. */

import { button, h, select, setChoices, setText, whenChanged } from "../dom";
import type { ColumnSet } from "../messages";
import type { Page } from "../page";

export function picker({ link }: Page): HTMLElement {
  const choose = (set: ColumnSet | null) => link.send({ type: "select", set });
  const title = h("span", { class: "dora-title", role: "heading", "aria-level": 3 });
  const chips = h("span", { class: "dora-chips" });
  const columns = select("Column to add", [], () => {});
  const add = button("Add", () => {
    if (columns.value) choose([...(link.selected() ?? []), Number(columns.value)]);
  });
  const clear = button("Clear", () => choose([]));
  const follow = button("Show the best", () => choose(null));

  const drawSet = whenChanged(([set]: [ColumnSet, number]) => {
    const inputs = link.get("_setup").columns.filter((column) => column.number !== null);
    const chip = (name: string, number: number | null) => {
      const drop = () => {
        choose(set.filter((each) => each !== number));
        columns.focus();
      };
      const element = button("", drop, {
        class: "dora-chip",
        title: name,
        "aria-label": `Drop ${name}`,
      });
      element.append(h("span", {}, name));
      return element;
    };
    const held = inputs.filter((column) => set.some((number) => number === column.number));
    chips.replaceChildren(...held.map((column) => chip(column.name, column.number)));
    const before = columns.value;
    const others = inputs.filter((column) => !held.includes(column));
    setChoices(
      columns,
      others.map((column) => [`${column.number}`, column.name]),
    );
    if (others.some((column) => `${column.number}` === before)) columns.value = before;
  });

  link.watch("_frame", (frame) => {
    const own = !frame.following || Boolean(link.pending("select")?.set);
    setText(title, own || !frame.selected ? "A closer look" : "A closer look at the best set");
    follow.hidden = !own;
    clear.hidden = !link.selected()?.length;
    drawSet([link.selected() ?? [], frame.search]);
  });

  const tools = h("span", { class: "dora-bar dora-tools" }, columns, add, clear, follow);
  return h("div", { class: "dora-bar dora-picker" }, title, chips, tools);
}
