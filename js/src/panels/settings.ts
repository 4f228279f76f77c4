/** The question that the search answers. A change to any part of it starts a new search. */

import { field, h, select, setChoices, setText } from "../dom";
import type { Link } from "../link";
import type { Option, Setup } from "../messages";
import type { Page } from "../page";

const STRATEGIES: [string, string][] = [
  ["fast", "fast (exact)"],
  ["paper", "paper (exact)"],
  ["beam", "beam (heuristic)"],
];

export function settingsPanel({ link }: Page, extra: HTMLElement): HTMLElement {
  const target = select("Target", [], (value) => link.send({ type: "target", column: +value }));
  const size = h("span", { class: "dora-hint" });
  const strategy = select("Strategy", STRATEGIES, (value) =>
    link.send({ type: "option", name: "strategy", value }),
  );
  const k = counter(link, "k", "Sets to list (k)");
  const largest = counter(link, "max_size", "Largest set");
  const width = counter(link, "beam_width", "Beam width");
  const beam = field("Beam width", width.input);
  largest.input.placeholder = "any";

  const draw = (setup: Setup) => {
    const targets = setup.columns.filter((column) => column.role === "target");
    const choices = setup.columns.map(({ name }, place): [string, string] => [`${place}`, name]);
    const joint = targets.map((column) => column.name).join(" and ");
    setChoices(target, targets.length > 1 ? [["-1", joint], ...choices] : choices);
    target.value = `${targets.length > 1 ? -1 : setup.columns.findIndex((c) => c === targets[0])}`;
    target.title = joint;
    target.disabled = !setup.has_data;
    setText(size, setup.size);
    strategy.value = setup.strategy;
    k.show(setup.k);
    largest.show(setup.max_size);
    width.show(setup.beam_width);
    beam.hidden = setup.strategy !== "beam";
  };
  link.watch("_setup", draw);
  link.onRefusal(() => draw(link.get("_setup")));

  return h(
    "div",
    { class: "dora-bar dora-settings" },
    h("div", { class: "dora-question" }, "What determines ", target, "? ", size),
    h(
      "div",
      { class: "dora-bar" },
      field("Sets (k)", k.input),
      field("Largest set", largest.input),
      field("Strategy", strategy),
      beam,
      extra,
    ),
  );
}

function counter(link: Link, name: Option, label: string) {
  const input = h("input", { type: "number", min: 1, step: 1, "aria-label": label });
  let last = "";
  const commit = () => {
    if (input.value === last) return;
    last = input.value;
    link.send({ type: "option", name, value: last === "" ? null : Number(last) });
  };
  input.addEventListener("change", commit);
  // JupyterLab swallows the change event that Enter would fire.
  input.addEventListener("keydown", (event) => event.key === "Enter" && commit());
  const show = (value: number | null) => {
    input.value = last = `${value ?? ""}`;
  };
  return { input, show };
}
