/** The test that allows for the search: started on request, with progress and a way to cancel. */

import { Chart } from "../chart";
import { button, h, section, setText } from "../dom";
import type { Page } from "../page";

const HINT =
  "Among many sets, one looks good by luck. This repeats a short search on shuffled targets.";

export function significancePanel(page: Page): HTMLElement {
  const { link } = page;
  const chart = new Chart(page, "significance");
  const running = () => link.get("_significance").running;
  const act = button("", () => link.send({ type: running() ? "cancel" : "test" }));
  const bar = h("progress", { "aria-label": "Shuffles searched" });
  const count = h("span", { class: "dora-hint" });
  const sentence = h("div", { class: "dora-sentence dora-hint", "aria-live": "polite" });

  link.watch("_significance", (test) => {
    setText(act, test.running ? "Cancel" : "Test the search");
    bar.hidden = count.hidden = !test.running;
    bar.max = test.total;
    bar.value = test.done;
    setText(count, `${test.done} of ${test.total} shuffles`);
    setText(sentence, test.text || HINT);
    chart.el.hidden = !test.rows.significance_bins?.length;
    chart.show(test.rows);
  });

  const controls = h("div", { class: "dora-bar" }, act, bar, count);
  return section("significance", "The whole search against chance", controls, h("div", { class: "dora-scroll" }, chart.el, sentence));
}
