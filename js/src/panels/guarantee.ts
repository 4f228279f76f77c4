/** The slider for α. It says what the α under the pointer would cost, and acts when it is let go. */

import { field, h, setText, term } from "../dom";
import type { Page } from "../page";

const ALPHA =
  "α: 1 proves the list exact. At 0.8 the search ends sooner, and the last set listed scores at" +
  " least 0.8 times as much as any set left out.";
const STOPS = 100;
/** The width of the slider's thumb in pixels. Its centre stays half of that from either end. */
const THUMB = 16;

export function guaranteePanel({ link }: Page): HTMLElement {
  const input = h("input", { type: "range", "aria-label": "Guarantee α (alpha)", min: 0.01, max: 1, step: 0.01 });
  const reading = h("span", { class: "dora-reading", "aria-hidden": "true" });
  const cost = h("span", { class: "dora-cost", "aria-hidden": "true" });
  let isHeld = false;
  let pointedAt: number | undefined;

  const words = (alpha: number) => (alpha === 1 ? "exact" : `α = ${Number(alpha.toFixed(3))}`);
  const withCost = (alpha: number) => {
    const { costs, pending } = link.get("_forecast");
    const time = costs[Math.round(alpha * STOPS) - 1] || (pending ? "estimating…" : "");
    return time ? `${words(alpha)}: ${time}` : words(alpha);
  };
  const draw = () => {
    // While the thumb is held, it is the user's: no frame may put it back.
    const alpha = isHeld ? input.valueAsNumber : (link.pending("alpha")?.value ?? link.get("_frame").alpha);
    if (!isHeld) input.valueAsNumber = alpha;
    input.ariaValueText = withCost(alpha);
    setText(reading, words(alpha));
    const asked = isHeld ? alpha : (pointedAt ?? alpha);
    setText(cost, withCost(asked));
    cost.style.left = `${100 * asked}%`;
  };
  const hold = (held: boolean) => {
    isHeld = held;
    draw();
  };
  input.addEventListener("input", () => hold(true));
  input.addEventListener("change", () => {
    link.send({ type: "alpha", value: input.valueAsNumber });
    hold(false);
  });
  // A drag that ends where it began fires no "change". That event may also come after these.
  for (const type of ["pointerup", "blur"]) input.addEventListener(type, () => setTimeout(() => hold(false)));
  input.addEventListener("pointermove", ({ clientX }) => {
    const { left, width } = input.getBoundingClientRect();
    const along = Math.min(Math.max((clientX - left - THUMB / 2) / (width - THUMB), 0), 1);
    pointedAt = (1 + Math.round(along * (STOPS - 1))) / STOPS;
    draw();
  });
  for (const type of ["pointerleave", "keydown"]) {
    input.addEventListener(type, () => {
      pointedAt = undefined;
      draw();
    });
  }
  for (const type of ["pointerenter", "focus"]) {
    input.addEventListener(type, () => link.get("_forecast").costs.includes("") && link.send({ type: "forecast" }));
  }
  link.watch("_frame", draw);
  link.watch("_forecast", draw);

  const el = field(term("Guarantee", ALPHA), h("span", { class: "dora-track" }, input, cost), reading);
  el.classList.add("dora-guarantee");
  return el;
}
