/** The finding in words, with the notes that change its meaning beside it. */

import { button, disclosure, h, refill, setText, whenChanged } from "../dom";
import type { ListedSet, Note } from "../messages";
import type { OpenCard, Page } from "../page";

export function answerPanel({ link }: Page, openCard: OpenCard): HTMLElement {
  const headline = h("div", { class: "dora-headline", role: "heading", "aria-level": 2 });
  headline.ariaLive = "polite";
  const lead = h("span", { class: "dora-lead" });
  const caveat = h("span", { class: "dora-caveat" });
  const more = h("div", { class: "dora-more" });
  const { toggle } = disclosure("More", more);
  const notes = h("div", { class: "dora-notes" });

  const drawNotes = whenChanged(([cautions, leak, place]: [Note[], string, number]) => {
    const lines = cautions.map(({ text, column }) => {
      const line = h("div", { class: "dora-note" }, text, " ");
      if (column === null) return line;
      const isTarget = link.get("_setup").columns[column]?.role === "target";
      const edit = button(isTarget ? "Edit the classes" : "Edit the cuts", () => openCard(column, edit), {
        class: "dora-link",
        "data-key": `note ${column}`,
      });
      line.append(edit);
      return line;
    });
    if (leak) {
      const out = () => link.send({ type: "candidates", columns: [place], use: false });
      const act = link.get("_setup").has_data ? [button("Leave it out", out, { class: "dora-link" })] : [];
      lines.unshift(h("div", { class: "dora-note dora-wrong" }, leak, " ", ...act));
    }
    refill(notes, lines);
  });

  const draw = () => {
    const [answer, frame, setup] = [link.get("_answer"), link.get("_frame"), link.get("_setup")];
    const best = frame.rows.top_sets?.[0] as ListedSet | undefined;
    const waiting = frame.state === "paused" ? "Press Run to search." : "Searching…";
    const untested = "It has yet to be tested against chance.";
    setText(headline, answer.headline || (best ? `Best so far: ${best.brief}` : waiting));
    headline.classList.toggle("dora-idle", !answer.headline);
    setText(lead, answer.headline ? answer.lead : best ? untested : "");
    setText(caveat, answer.headline ? frame.status.caveat : "");
    setText(more, answer.more);
    toggle.hidden = !answer.more;
    const place = setup.columns.findIndex((column) => column.number === answer.leaking);
    drawNotes([setup.cautions, answer.leak, place]);
  };
  link.watch("_answer", draw);
  link.watch("_frame", draw);

  const words = h("div", { class: "dora-words" }, headline, lead, " ", caveat, " ", toggle, more);
  return h("section", { class: "dora-answer" }, words, notes);
}
