/** The tabs of the Search view: five about the selected set, and those about the whole search. */

import { Chart } from "../chart";
import { field, h, pager, section, select, setText, tabList } from "../dom";
import type { Sort, Tab } from "../messages";
import type { OpenCard, Page } from "../page";
import { classField } from "./classes";
import { pacePanel } from "./controls";
import { forecastPanel } from "./forecast";
import { pickerPanel, selectionPanel } from "./picker";
import { segmentsPanel } from "./segments";
import { significancePanel } from "./significance";
import { sizesPanel } from "./sizes";
import { stepsPanel } from "./steps";

const TABS: [Tab, string][] = [
  ["table", "Table"],
  ["rule", "Rule"],
  ["picture", "Tree"],
  ["chance", "Is it real?"],
  ["columns", "Each column"],
  ["sizes", "Sizes"],
  ["steps", "Steps"],
  ["forecast", "Forecast"],
];
const SORTS: [Sort, string][] = [
  ["lift", "lift, allowing for size"],
  ["rate", "rate"],
  ["rows", "size"],
  ["share", "share of the score"],
  ["value", "value"],
];

export function detailPanel(page: Page, openCard: OpenCard): HTMLElement {
  const { link } = page;
  const toggle = ({ number }: Record<string, unknown>) => {
    if (typeof number !== "number") return;
    const set = link.selected() ?? [];
    const rest = set.filter((each) => each !== number);
    link.send({ type: "select", set: rest.length < set.length ? rest : [...set, number] });
  };
  const charts: Chart[] = [];
  const chart = (name: string, pick?: typeof toggle) => {
    charts.push(new Chart(page, name, pick));
    return (charts.at(-1) as Chart).el;
  };
  const segments = segmentsPanel();
  const sheet = (...parts: HTMLElement[]) => h("div", { role: "tabpanel" }, ...parts);
  const sheets: Record<Tab, HTMLElement> = {
    table: sheet(chart("contingency")),
    rule: sheet(chart("rule")),
    picture: sheet(h("div", { class: "dora-scroll" }, chart("rates"), segments.el)),
    chance: sheet(
      section("null", "This set against chance", "Its score with the target shuffled at random.", chart("null")),
      significancePanel(page),
    ),
    columns: sheet(
      section("contributions", "Columns in the set", "Click a bar to drop its column.", chart("contributions", toggle)),
      section("additions", "Best columns to add", "Click a bar to add its column.", chart("additions", toggle)),
    ),
    sizes: sheet(sizesPanel(page)),
    steps: sheet(stepsPanel(page)),
    forecast: sheet(forecastPanel(page)),
  };

  const sort = select("Order of the groups", SORTS, (value) => link.choose({ sort: value as Sort, page: 0 }));
  const turner = pager((by) => {
    const { pages } = link.get("_detail");
    link.choose({ page: (Math.min(link.choices().page, pages - 1) + by + pages) % pages });
  });
  const paging = h("div", { class: "dora-paging" }, field("Sort by", sort), turner.el);
  const following = classField(page, "_detail");
  const picker = pickerPanel(page);
  const scores = h("div", { class: "dora-scores", "aria-live": "polite" });
  const note = h("div", { class: "dora-hint dora-about" });
  const error = h("div", { class: "dora-message dora-wrong" });
  // The controls come first, so that a set with more columns does not move them.
  const side = h("div", { class: "dora-side" }, following, paging, picker, selectionPanel(page, openCard), scores, error, note);
  const empty = h("div", { class: "dora-empty" }, "The best set, or one that you click, will be shown here.");
  const body = h("div", { class: "dora-sheets" }, side, empty, ...Object.values(sheets));
  const tabs = tabList("Tabs", TABS, (tab) => link.choose({ tab }));

  const draw = () => {
    const { tab, sort: order } = link.choices();
    const isOfSearch = tab === "steps" || tab === "forecast";
    const lacksSet = link.selected() === null && !isOfSearch && tab !== "columns";
    tabs.show(tab);
    for (const [each] of TABS) sheets[each].hidden = each !== tab || lacksSet;
    empty.hidden = !lacksSet;
    side.hidden = isOfSearch || lacksSet;
    paging.hidden = tab !== "table" && tab !== "rule";
    following.hidden = paging.hidden && tab !== "picture";
    picker.hidden = tab !== "columns";
    sort.value = order;
    body.ariaBusy = `${!isOfSearch && (link.get("_detail").pending || link.pending("choose", "select") !== undefined)}`;
  };
  link.watch("_frame", draw);
  link.watch("_detail", (detail) => {
    draw();
    // The last charts stay, dimmed, until their successors come.
    if (detail.pending) return;
    setText(scores, detail.scores);
    setText(note, `${detail.rows.note?.[0]?.text ?? ""}`);
    setText(error, detail.error);
    const [place, pages] = [detail.page + 1, detail.pages].map((number) => number.toLocaleString("en"));
    turner.show(detail.pages > 1 ? `${place} of ${pages}` : "");
    segments.show(detail.rows);
    for (const each of charts) each.show(detail.rows);
  });

  return h("section", { class: "dora-detail" }, h("div", { class: "dora-tabs" }, tabs.el, pacePanel(page)), body);
}
