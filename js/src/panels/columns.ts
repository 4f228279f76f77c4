/** The column report, where candidates are chosen and types are overridden. */

import { button, h, select, setText } from "../dom";
import type { ColumnReport } from "../messages";
import type { Page } from "../page";

const MOST_LINES = 150;
const TREATMENTS: [string, string][] = [
  ["default", "as inferred"],
  ["category", "categories"],
  ["quantile", "numbers, equal-count bins"],
  ["uniform", "numbers, equal-width bins"],
  ["mdl", "numbers, MDL bins"],
];
const HEADER = ["Column", "Type", "Values or bins", "Treat as"];
const NO_DATA = "A loaded search holds only the coded table, so its columns cannot be changed.";

export function columnsPanel({ link }: Page): { el: HTMLElement; toggle: HTMLElement } {
  const body = h("tbody");
  const notes = h("div", { class: "dora-hint" });
  const rest = h("div", { class: "dora-hint" });
  const filter = h("input", { type: "search", placeholder: "Find a column" });
  filter.ariaLabel = "Find a column";
  const matching = () =>
    [...link.get("_setup").columns.entries()].filter(([, column]) =>
      column.name.toLowerCase().includes(filter.value.toLowerCase()),
    );
  const use = (columns: number[], use: boolean) => link.send({ type: "candidates", columns, use });
  const useMatching = (value: boolean) =>
    use(
      matching().map(([place]) => place),
      value,
    );
  const all = button("Use all shown", () => useMatching(true));
  const none = button("Leave out all shown", () => useMatching(false));

  const head = h("thead", {}, h("tr", {}, ...HEADER.map((text) => h("th", {}, text))));
  const el = h(
    "section",
    { class: "dora-sheet dora-columns", hidden: "" },
    h("div", { class: "dora-bar" }, filter, all, none),
    notes,
    h("div", { class: "dora-scroll" }, h("table", {}, head, body)),
    rest,
  );
  const toggle = button(
    "",
    () => {
      el.hidden = !el.hidden;
      draw();
    },
    { class: "dora-disclosure" },
  );

  function line(place: number, column: ColumnReport, editable: boolean): HTMLElement {
    const box = h("input", { type: "checkbox", "data-key": `use ${place}` });
    box.checked = column.role === "input" || column.role === "set aside";
    box.disabled = !editable || column.role === "target";
    box.addEventListener("change", () => use([place], box.checked));
    const own: [string, string][] = column.treatment === "own" ? [["own", "as set in Python"]] : [];
    const treat = select(`Treat ${column.name} as`, [...TREATMENTS, ...own], (treatment) =>
      link.send({ type: "treat", column: place, treatment }),
    );
    treat.value = column.treatment;
    treat.dataset.key = `treat ${place}`;
    treat.disabled = !editable || column.role === "left out";
    const name = h("label", { title: column.name }, box, h("span", {}, column.name));
    const values = h("div", {}, column.bins, h("div", { class: "dora-hint" }, column.note));
    const cells = [name, column.type, values, treat];
    return h("tr", { "data-role": column.role }, ...cells.map((cell) => h("td", {}, cell)));
  }

  function draw(): void {
    const setup = link.get("_setup");
    const searched = setup.columns.filter((column) => column.role === "input").length;
    const possible = setup.columns.filter((column) => column.role !== "target").length;
    setText(toggle, `Columns: ${searched} of ${possible}`);
    toggle.ariaExpanded = `${!el.hidden}`;
    if (el.hidden) return;
    const advice = "Ticked columns are candidates. Any change starts a new search.";
    setText(notes, [setup.has_data ? advice : NO_DATA, ...setup.notes].join(" "));
    all.disabled = none.disabled = !setup.has_data;
    const focused = body.querySelector<HTMLElement>(":focus")?.dataset.key;
    const found = matching();
    body.replaceChildren(
      ...found.slice(0, MOST_LINES).map(([place, column]) => line(place, column, setup.has_data)),
    );
    body.querySelector<HTMLElement>(`[data-key="${focused}"]`)?.focus();
    const more = found.length - MOST_LINES;
    setText(
      rest,
      more > 0 ? `${more} more match, and count as shown. Type to narrow the list.` : "",
    );
  }

  filter.addEventListener("input", draw);
  link.watch("_setup", draw);
  link.onRefusal(draw);
  return { el, toggle };
}
