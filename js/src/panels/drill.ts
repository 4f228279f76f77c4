/** Why one set scores as it does: its groups, the odds against chance, and each column's part. */

import { Chart } from "../chart";
import { button, field, h, section, select, setText } from "../dom";
import type { Detail, Sort, Tab } from "../messages";
import type { Page } from "../page";
import { picker } from "./picker";
import { significancePanel } from "./significance";

const TABS: [Tab, string][] = [
  ["table", "Table"],
  ["rule", "Rule"],
  ["chance", "Is it real?"],
  ["columns", "Each column"],
];
const SORTS: [Sort | "", string][] = [
  ["", "automatic"],
  ["value", "by value"],
  ["rows", "largest first"],
  ["share", "by share"],
];

export function drillPanel(page: Page): HTMLElement {
  const { link } = page;
  const wanted = () => link.pending("view") ?? link.get("_detail");
  const view = (change: Partial<Pick<Detail, "tab" | "sort" | "page">>) => {
    const { tab, sort, page } = { ...wanted(), ...change };
    link.send({ type: "view", tab, sort, page });
  };

  const charts: Chart[] = [];
  const part = (name: string, title: string, hint: Node | string, key?: string) => {
    const chart = new Chart(page, name, (datum) => key && toggle(datum[key]));
    charts.push(chart);
    return section(name, title, hint, chart.el);
  };
  const toggle = (number: unknown) => {
    const set = link.selected() ?? [];
    if (typeof number !== "number") return;
    const rest = set.filter((each) => each !== number);
    link.send({ type: "select", set: rest.length < set.length ? rest : [...set, number] });
  };

  const sort = select("Order of the groups", SORTS, (value) =>
    view({ sort: (value || null) as Sort | null, page: 0 }),
  );
  const turn = (by: number) => () => {
    const { pages } = link.get("_detail");
    view({ page: (wanted().page + by + pages) % pages });
  };
  const place = h("span", { class: "dora-place" });
  const pager = h(
    "span",
    { class: "dora-bar" },
    button("Previous", turn(-1)),
    place,
    button("Next", turn(1)),
  );
  const paging = h("div", { class: "dora-bar dora-paging" }, field("Order", sort), pager);
  const exceptions = h(
    "span",
    {},
    "The rows that break the rule: ",
    h("code", {}, "explorer.selected.exceptions()"),
  );

  const sheet = (...parts: HTMLElement[]) =>
    h("div", { class: "dora-flow", role: "tabpanel" }, ...parts);
  const sheets: Record<Tab, HTMLElement> = {
    table: sheet(
      part(
        "contingency",
        "Groups against the target",
        "Rows that agree on the set's columns form a group.",
      ),
    ),
    rule: sheet(part("rule", "Each group's most likely value", exceptions)),
    chance: sheet(
      part("null", "This set against chance", "Its score with the target shuffled at random."),
      significancePanel(page),
    ),
    columns: sheet(
      part("contributions", "Columns in the set", "Click a bar to drop its column.", "number"),
      part("additions", "Best columns to add", "Click a bar to add its column.", "number"),
    ),
  };
  const tabs = TABS.map(([tab, text]) => button(text, () => view({ tab }), { role: "tab" }));
  const tabList = h("div", { role: "tablist" }, ...tabs);
  tabList.addEventListener("keydown", (event) => {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const next =
      by && tabs.at((TABS.findIndex(([tab]) => tab === wanted().tab) + by) % TABS.length);
    if (!next) return;
    next.focus();
    next.click();
  });

  const scores = h("div", { class: "dora-scores", "aria-live": "polite" });
  const error = h("div", { class: "dora-message dora-wrong" });
  const sheetBox = h("div", { class: "dora-sheets" }, ...Object.values(sheets));
  const body = h("div", {}, h("div", { class: "dora-tabs" }, tabList, paging), error, sheetBox);
  const empty = h("div", { class: "dora-empty" }, "Click a set above, or put one together here.");

  const draw = () => {
    const detail = link.get("_detail");
    const { tab } = wanted();
    body.hidden = link.selected() === null;
    empty.hidden = !body.hidden;
    body.ariaBusy = `${detail.pending || link.pending("view", "select") !== undefined}`;
    TABS.forEach(([each], index) => {
      sheets[each].hidden = each !== tab;
      tabs[index]?.setAttribute("aria-selected", `${each === tab}`);
      tabs[index]?.setAttribute("tabindex", each === tab ? "0" : "-1");
    });
    paging.hidden = tab !== "table" && tab !== "rule";
  };
  link.watch("_frame", draw);
  link.watch("_detail", (detail) => {
    draw();
    // The last charts stay, dimmed, until their successors come: the page does not jump.
    if (detail.pending) return;
    setText(scores, detail.scores);
    setText(error, detail.error);
    setText(
      place,
      `page ${(detail.page + 1).toLocaleString("en")} of ${detail.pages.toLocaleString("en")}`,
    );
    pager.hidden = detail.pages < 2;
    sort.value = detail.sort ?? "";
    for (const chart of charts) chart.show(detail.rows);
  });

  return h("section", { class: "dora-drill" }, picker(page), scores, empty, body);
}
