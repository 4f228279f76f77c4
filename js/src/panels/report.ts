/** "Report": has the kernel write it, then saves it as a file. */

import { button, h, setText } from "../dom";
import type { Page, MenuItem } from "../page";

export function reportPanel({ link }: Page): MenuItem {
  const el = h("div", { class: "dora-message dora-wrong", "aria-live": "polite" });
  // Only the view that asked saves the file.
  let stage: "idle" | "writing" | "fetching" = "idle";
  let parts: DataView<ArrayBuffer>[] = [];
  const ask = () => {
    if (stage !== "idle") return;
    link.send({ type: "report" });
    stage = "writing";
    setText(toggle, "Writing…");
  };
  const toggle = button("Report", ask, { class: "dora-quiet", title: "Download it as one HTML file" });

  link.watch("_receipt", ({ reporting }) => {
    if (stage !== "writing" || reporting || link.pending("report")) return;
    stage = "fetching";
    parts = [];
    link.tell({ type: "fetch" });
  });
  link.onReply((reply, [content]) => {
    if (stage !== "fetching") return;
    if (reply.type === "report_part") parts.push(content as DataView<ArrayBuffer>);
    if (reply.type !== "fetched") return;
    stage = "idle";
    setText(toggle, "Report");
    setText(el, reply.error);
    if (reply.error) return;
    const file = new Blob(parts, { type: "text/html" });
    const href = URL.createObjectURL(file);
    h("a", { href, download: "report.html" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
  return { el, toggle };
}
