/** A column's cuts as handles on its histogram, which is coloured by the target. */

import { button, field, h, setText } from "../dom";
import type { Histogram, Mark } from "../messages";
import type { Page } from "../page";

const HINT = "Click to add a cut; drag it or use the arrows; double-click or Delete removes it.";
const MOVES: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1, PageDown: -5, PageUp: 5 };

export function binsPanel({ link }: Page): { el: HTMLElement; show: (place: number) => void } {
  let place: number | undefined;
  let stops: Mark[] = [];
  const cuts = new Map<HTMLElement, Mark>();
  const bars = h("div", { class: "dora-bars" });
  const strip = h("div", { class: "dora-strip" });
  const plot = h("div", { class: "dora-histogram" }, bars, strip);
  const axis = h("div", { class: "dora-spread dora-hint" });
  const key = h("div", { class: "dora-hint" });
  const typed = h("input", { type: "text", "aria-label": "Cuts" });

  const apply = () => {
    const texts = typed.value.split(/[,;]/).map((text) => text.trim());
    if (place !== undefined) link.send({ type: "cut", column: place, cuts: texts.filter(Boolean) });
  };
  typed.addEventListener("keydown", (event) => event.key === "Enter" && apply());
  const inOrder = () => [...cuts.values()].sort((a, b) => a.at - b.at);
  const list = () => (typed.value = [...new Set(inOrder().map(({ text }) => text))].join(", "));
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
    list();
  }

  function add(mark: Mark): HTMLElement {
    const handle = h("div", { class: "dora-cut", role: "slider", tabindex: 0, "aria-label": "Cut" });
    handle.ariaValueMax = `${stops.length - 1}`;
    const remove = () => {
      cuts.delete(handle);
      more.focus();
      handle.remove();
      list();
    };
    handle.addEventListener("pointerdown", (event) => handle.setPointerCapture(event.pointerId));
    handle.addEventListener("pointermove", (event) => {
      if (handle.hasPointerCapture(event.pointerId)) put(handle, under(event));
    });
    handle.addEventListener("dblclick", remove);
    handle.addEventListener("keydown", (event) => {
      const [move, at] = [MOVES[event.key], cuts.get(handle)?.at ?? 0];
      if (move) put(handle, stopNear((move > 0 ? Math.floor(at) : Math.ceil(at)) + move));
      else if (event.key === "Delete" || event.key === "Backspace") remove();
      else if (event.key === "Enter") apply();
      else return;
      event.preventDefault();
    });
    plot.append(handle);
    put(handle, mark);
    return handle;
  }
  for (const part of [bars, strip]) part.addEventListener("click", (e) => add(under(e)).focus());
  const more = button("Add a cut", () => {
    const edges = [0, ...inOrder().map(({ at }) => at), stops.length - 1];
    const gaps = edges.slice(1).map((end, i) => [edges[i] as number, end] as const);
    const [low, high] = gaps.reduce((a, b) => (b[1] - b[0] > a[1] - a[0] ? b : a));
    add(stopNear((low + high) / 2)).focus();
  });

  const use = button("Use these cuts", apply, { class: "dora-primary" });
  const foot = h("div", { class: "dora-bar" }, field("Cuts", typed), more, use);
  const el = h("div", { class: "dora-bins" }, key, plot, axis, h("div", { class: "dora-hint" }, HINT), foot);

  function draw(histogram: Histogram | null): void {
    el.hidden = !histogram || histogram.column !== place || !link.get("_setup").has_data;
    if (!histogram || el.hidden) return;
    const { rows, hits } = histogram;
    stops = histogram.stops;
    const rates = rows.map((count, i) => (hits[i] ?? 0) / (count || 1));
    const [tallest, highest] = [Math.max(...rows), Math.max(...rates) || 1];
    bars.replaceChildren(
      ...rows.map((count, i) => {
        const bar = h("div", { title: `Up to ${stops[i + 1]?.text}: ${hits[i]} of ${count} rows` });
        bar.style.height = count ? `max(2px, ${100 * Math.sqrt(count / tallest)}%)` : "0";
        bar.style.setProperty("--score", `${100 * (rates[i] ?? 0)}%`);
        return bar;
      }),
    );
    strip.replaceChildren(...rates.map((rate) => h("div", { style: `opacity: ${rate / highest}` })));
    axis.replaceChildren(...[stops[0], stops.at(-1)].map((stop) => h("span", {}, stop?.text ?? "")));
    setText(key, `Blue: ${histogram.name}. The strip shows its rate. Heights go by the root of the rows.`);
    if (plot.matches(":focus-within")) typed.focus();
    for (const handle of cuts.keys()) handle.remove();
    cuts.clear();
    histogram.cuts.forEach(add);
    list();
  }
  link.watch("_histogram", draw);

  const show = (column: number) => {
    place = column;
    draw(link.get("_histogram"));
    link.send({ type: "inspect", column });
  };
  return { el, show };
}
