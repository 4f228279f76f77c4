/** The report and the model: has the kernel write one, then saves it as a file. */

import { button, h, setText } from "../dom";
import type { MenuItem, Page } from "../page";

const FILES = {
  report: { text: "Report", name: "report.html", type: "text/html" },
  model: { text: "Download the model", name: "model.json", type: "application/json" },
};
type Kind = keyof typeof FILES;

/** The menu's item is the report. `model` is a button for the detail panel. */
export function downloadsPanel({ link }: Page): MenuItem & { model: HTMLElement } {
  const el = h("div", { class: "dora-message dora-wrong", "aria-live": "polite" });
  // Only the view that asked saves the file. The kernel writes one at a time, so the other waits.
  const asked: Kind[] = [];
  let isFetching = false;
  let parts: DataView<ArrayBuffer>[] = [];
  const ask = (kind: Kind) => () => {
    if (asked.includes(kind)) return;
    if (!asked.length) link.send({ type: kind });
    asked.push(kind);
    setText(buttons[kind], "Writing…");
  };
  const buttons = {
    report: button(FILES.report.text, ask("report"), {
      class: "dora-quiet",
      title: "Download the finding as one HTML file",
    }),
    model: button(FILES.model.text, ask("model"), {
      class: "dora-link",
      title: "The drivers' fitted effects as JSON, which dora.Model.from_json opens",
    }),
  };

  link.watch("_receipt", ({ writing }) => {
    if (!asked.length || isFetching || writing || link.pending("report", "model")) return;
    isFetching = true;
    parts = [];
    link.tell({ type: "fetch" });
  });
  link.onReply((reply, [content]) => {
    if (!isFetching) return;
    if (reply.type === "file_part") parts.push(content as DataView<ArrayBuffer>);
    if (reply.type !== "fetched") return;
    const kind = asked.shift() as Kind;
    if (asked[0]) link.send({ type: asked[0] });
    isFetching = false;
    const { text, name, type } = FILES[kind];
    setText(buttons[kind], text);
    setText(el, reply.error);
    if (reply.error) return;
    const href = URL.createObjectURL(new Blob(parts, { type }));
    h("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
  return { el, toggle: buttons.report, model: buttons.model };
}
