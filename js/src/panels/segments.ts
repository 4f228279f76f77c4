/** A table of segments, whose first line is its heading. */

import { h } from "../dom";
import type { Rows } from "../messages";

export function segmentsPanel() {
  const el = h("table", { class: "dora-segments" });
  const show = (rows: Rows) => {
    const lines = (rows.segments ?? []).map(({ cells }, row) =>
      h("tr", {}, ...(cells as string[]).map((text) => h(row ? "td" : "th", {}, text))),
    );
    el.replaceChildren(...lines);
  };
  return { el, show };
}
