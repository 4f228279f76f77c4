/** The field of an option that is a number. `show` writes its value without sending it. */

import { h } from "../dom";
import type { Link } from "../link";
import type { Option } from "../messages";

export function numberInput(link: Link, name: Option | "horizon", label: string) {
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
