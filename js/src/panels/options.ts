/** The search's options. A change to any of them starts a new search. */

import { disclosure, field, h, select, term, withKey } from "../dom";
import type { Link } from "../link";
import type { Option, RowOption, Setup } from "../messages";
import type { Page, MenuItem } from "../page";
import { rowFields } from "./rows";

const STRATEGIES: [string, string][] = [
  ["fast", "fast (exact)"],
  ["paper", "paper (exact)"],
  ["beam", "beam (heuristic)"],
];

/** `ask` opens the options at the choice of a unit, a time order or counts. */
export function optionsPanel({ link }: Page): MenuItem & { ask: (option: RowOption) => void } {
  const strategy = select("Strategy", STRATEGIES, (value) =>
    link.send({ type: "option", name: "strategy", value }),
  );
  const named = (name: Option) => {
    const { label, help } = link.get("_setup").options[name];
    return term(label, `${name}: ${help}`);
  };
  const counted = (name: Option) => {
    const { input, show } = counter(link, name, link.get("_setup").options[name].label);
    return { name, show, el: field(named(name), input) };
  };
  const beam = counted("beam_width");
  const counters = [counted("k"), counted("max_size"), beam];

  const draw = ({ options }: Setup) => {
    strategy.value = `${options.strategy.value}`;
    for (const { name, show } of counters) show(options[name].value);
    beam.el.hidden = options.strategy.value !== "beam";
  };
  link.watch("_setup", draw);
  link.onRefusal(() => draw(link.get("_setup")));

  const fields = [field(named("strategy"), strategy), ...counters.map(({ el }) => el)];
  const bars = [rowFields(link), fields].map((each) => h("div", { class: "dora-bar" }, ...each));
  const el = h("section", { class: "dora-sheet" }, ...bars);
  const { toggle, show } = disclosure("Options", el);
  const ask = (option: RowOption) => {
    show(true);
    withKey(el, `name ${option}`)?.focus();
  };
  return { el, toggle, ask };
}

function counter(link: Link, name: Option, label: string) {
  const input = h("input", { type: "number", min: 1, step: 1, "aria-label": label });
  if (name === "max_size") input.placeholder = "any";
  let last = "";
  const commit = () => {
    if (input.value === last) return;
    last = input.value;
    link.send({ type: "option", name, value: last === "" ? null : Number(last) });
  };
  input.addEventListener("change", commit);
  // JupyterLab swallows the change event that Enter would fire.
  input.addEventListener("keydown", (event) => event.key === "Enter" && commit());
  const show = (value: unknown) => {
    input.value = last = `${value ?? ""}`;
  };
  return { input, show };
}
