/** A column's cuts as handles on its histogram, which is coloured by the target. */

import { button, field, h, setText } from "../dom";
import type { Histogram, Mark } from "../messages";
import type { Page } from "../page";

const HINT = "Click to add a cut; drag it or use the arrows; double-click or Delete removes it.";
const MOVES: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1, PageDown: -5, PageUp: 5 };
/** Labels that would overlap go on higher lines. Past these, one shows on a hover or a focus. */
const LABEL_LINES = 3;

export function binsPanel({ link }: Page): { el: HTMLElement; show: (place: number) => void } {
  let place: number | undefined;
  let stops: Mark[] = [];
  const cuts = new Map<HTMLElement, Mark>();
  // What was typed and is at no stop of the histogram. It has no handle, but stays in the list.
  let unplaced: string[] = [];
  const bars = h("div", { class: "dora-bars" });
  const strip = h("div", { class: "dora-strip" });
  const plot = h("div", { class: "dora-histogram" }, bars, strip);
  const axis = h("div", { class: "dora-spread dora-hint" });
  const key = h("div", { class: "dora-hint" });
  const typed = h("input", { type: "text", "aria-label": "Cuts" });

  // By column: cuts that were edited but not yet used. They outlast a new search and a closed card.
  const drafts = new Map<string, string>();
  const columnName = () => `${place} ${link.get("_setup").columns[place ?? -1]?.name}`;
  let applied: string | undefined;

  const apply = () => {
    if (place === undefined) return;
    applied = columnName();
    link.send({ type: "cut", column: place, text: typed.value });
  };
  const keepDraft = () => {
    drafts.set(columnName(), typed.value);
    discard.hidden = false;
  };
  typed.addEventListener("input", () => {
    keepDraft();
    placeHandles(typed.value);
  });
  typed.addEventListener("keydown", (event) => event.key === "Enter" && apply());
  const inOrder = () => [...cuts.values()].sort((a, b) => a.at - b.at);
  const listCuts = () => (typed.value = [...new Set(inOrder().map(({ text }) => text)), ...unplaced].join(", "));
  const edited = () => {
    listCuts();
    keepDraft();
    spreadLabels();
  };
  /** The outer stops would cut nothing off. */
  const stopNear = (at: number) =>
    stops[Math.min(Math.max(Math.round(at), 1), stops.length - 2)] as Mark;
  const under = ({ clientX }: MouseEvent) => {
    const box = plot.getBoundingClientRect();
    return stopNear(((clientX - box.left) / box.width) * (stops.length - 1));
  };

  function put(handle: HTMLElement, mark: Mark): void {
    cuts.set(handle, mark);
    handle.style.left = `${(100 * mark.at) / (stops.length - 1)}%`;
    handle.ariaValueNow = `${mark.at}`;
    handle.ariaValueText = handle.dataset.text = mark.text;
  }

  function move(handle: HTMLElement, mark: Mark): void {
    put(handle, mark);
    edited();
  }

  /** Put each label on the lowest line on which it does not touch the one before it. */
  function spreadLabels(): void {
    const ends: number[] = [];
    for (const [handle, { at, text }] of [...cuts].sort((a, b) => a[1].at - b[1].at)) {
      const [middle, half] = [(plot.clientWidth * at) / (stops.length - 1), 3.5 * text.length + 6];
      const free = ends.findIndex((end) => end <= middle - half);
      const line = free < 0 ? ends.length : free;
      if (line < LABEL_LINES) ends[line] = middle + half;
      handle.classList.toggle("dora-crowded", line >= LABEL_LINES);
      handle.style.setProperty("--line-above", `${line % LABEL_LINES}`);
    }
    plot.style.setProperty("--label-lines", `${Math.max(ends.length, 1)}`);
  }
  new ResizeObserver(spreadLabels).observe(plot);

  function add(mark: Mark): HTMLElement {
    const handle = h("div", { class: "dora-cut", role: "slider", tabindex: 0, "aria-label": "Cut" });
    handle.ariaValueMax = `${stops.length - 1}`;
    const remove = () => {
      cuts.delete(handle);
      more.focus();
      handle.remove();
      edited();
    };
    handle.addEventListener("pointerdown", (event) => handle.setPointerCapture(event.pointerId));
    handle.addEventListener("pointermove", (event) => {
      if (handle.hasPointerCapture(event.pointerId)) move(handle, under(event));
    });
    handle.addEventListener("dblclick", remove);
    handle.addEventListener("keydown", (event) => {
      const [by, at] = [MOVES[event.key], cuts.get(handle)?.at ?? 0];
      if (by) move(handle, stopNear((by > 0 ? Math.floor(at) : Math.ceil(at)) + by));
      else if (event.key === "Delete" || event.key === "Backspace") remove();
      else if (event.key === "Enter") apply();
      else return;
      event.preventDefault();
    });
    plot.append(handle);
    put(handle, mark);
    return handle;
  }

  /** Give a handle to each cut of a draft or, if there is none, to each cut in use. */
  function placeHandles(draft: string | undefined): void {
    const inUse = link.get("_histogram")?.cuts ?? [];
    const markOf = (text: string) => [...inUse, ...stops].find((mark) => mark.text === text);
    const texts = draft?.split(/, |;|,$/).map((text) => text.trim()).filter(Boolean);
    unplaced = texts?.filter((text) => !markOf(text)) ?? [];
    for (const handle of cuts.keys()) handle.remove();
    cuts.clear();
    for (const mark of texts?.flatMap((text) => markOf(text) ?? []) ?? inUse) add(mark);
    spreadLabels();
  }

  const addByHand = (mark: Mark) => {
    add(mark).focus();
    edited();
  };
  for (const part of [bars, strip]) part.addEventListener("click", (e) => addByHand(under(e)));
  const more = button("Add a cut", () => {
    const edges = [0, ...inOrder().map(({ at }) => at), stops.length - 1];
    const gaps = edges.slice(1).map((end, i) => [edges[i] as number, end] as const);
    const [low, high] = gaps.reduce((a, b) => (b[1] - b[0] > a[1] - a[0] ? b : a));
    addByHand(stopNear((low + high) / 2));
  });

  const use = button("Use these cuts", apply, { class: "dora-primary" });
  const discard = button("Discard", () => {
    drafts.delete(columnName());
    typed.focus();
    draw(link.get("_histogram"));
  });
  discard.title = "These cuts are not in use yet. Go back to those that are.";
  const foot = h("div", { class: "dora-bar" }, field("Cuts", typed), more, discard, use);
  const el = h("div", { class: "dora-bins" }, key, plot, axis, h("div", { class: "dora-hint" }, HINT), foot);

  function draw(histogram: Histogram | null): void {
    el.hidden = !histogram || histogram.column !== place || !link.get("_setup").has_data;
    if (!histogram || el.hidden) return;
    const { rows, hits } = histogram;
    stops = histogram.stops;
    const rates = rows.map((count, i) => (hits[i] ?? 0) / (count || 1));
    const [tallest, highest] = [Math.max(...rows), Math.max(...rates) || 1];
    // The outer bars are open: they also hold the outliers.
    const range = (bar: number) => {
      const [low, high] = [stops[bar]?.text, stops[bar + 1]?.text];
      return bar === 0 ? `≤ ${high}` : bar === rows.length - 1 ? `> ${low}` : `(${low}, ${high}]`;
    };
    bars.replaceChildren(
      ...rows.map((count, i) => {
        const bar = h("div", { title: `${range(i)}: ${hits[i]} of ${count} rows` });
        bar.style.height = count ? `max(2px, ${100 * Math.sqrt(count / tallest)}%)` : "0";
        bar.style.setProperty("--score", `${100 * (rates[i] ?? 0)}%`);
        return bar;
      }),
    );
    strip.replaceChildren(...rates.map((rate) => h("div", { style: `opacity: ${rate / highest}` })));
    axis.replaceChildren(...[0, rows.length - 1].map((bar) => h("span", {}, range(bar))));
    setText(key, `Blue: ${histogram.name}. The strip shows its rate. Heights are on a square-root scale.`);
    if (plot.matches(":focus-within")) typed.focus();
    const draft = drafts.get(columnName());
    placeHandles(draft);
    if (draft === undefined) listCuts();
    else typed.value = draft;
    discard.hidden = draft === undefined;
  }
  link.watch("_histogram", draw);
  link.watch("_receipt", ({ refusal }) => {
    if (applied === undefined || link.pending("cut")) return;
    if (!refusal) drafts.delete(applied);
    applied = undefined;
    draw(link.get("_histogram"));
  });

  const show = (column: number) => {
    place = column;
    draw(link.get("_histogram"));
    link.send({ type: "inspect", column });
  };
  return { el, show };
}
