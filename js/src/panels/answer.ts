/** The finding in words, with the notes that change its meaning beside it. */

import { button, disclosure, h, refill, setText, whenChanged } from "../dom";
import type { Caution, ListedSet, Note, RowOption } from "../messages";
import type { OpenCard, Page } from "../page";

/** The button that settles a caution: for a column that is known, and for one yet to be chosen. */
const SETTLE: Record<RowOption, [known: (name: string) => string, unknown: string]> = {
  unit: [(name) => `Make ${name} the unit`, "Name the unit"],
  order: [(name) => `Make ${name} the time order`, "Name the time order or the unit"],
  counts: [(name) => `Count the rows by ${name}`, "Name the counts"],
};

/** `askFor` lets the user choose the column for an option. */
export function answerPanel({ link }: Page, openCard: OpenCard, askFor: (option: RowOption) => void): HTMLElement {
  const headline = h("div", { class: "dora-headline", role: "heading", "aria-level": 2 });
  headline.ariaLive = "polite";
  const prediction = h("span");
  const lead = h("span", { class: "dora-lead" });
  const caveat = h("span", { class: "dora-caveat" });
  const more = h("div", { class: "dora-more" });
  const { toggle } = disclosure("More", more);
  const notes = h("div", { class: "dora-notes" });
  const doubts = h("div", { class: "dora-cautions", "aria-live": "polite" });

  const drawCautions = whenChanged((cautions: Caution[]) => {
    const { columns, has_data } = link.get("_setup");
    const lines = cautions.map(({ text, option, column }, index) => {
      const line = h("div", { class: "dora-note dora-wrong" }, text, " ");
      if (!option || !has_data) return line;
      const [known, unknown] = SETTLE[option];
      const words = column === null ? unknown : known(columns[column]?.short_name ?? "");
      const settle = () => (column === null ? askFor(option) : link.send({ type: "name", option, column }));
      line.append(button(words, settle, { class: "dora-link", "data-key": `caution ${index}` }));
      return line;
    });
    refill(doubts, lines);
  });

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
    setText(prediction, answer.headline ? answer.prediction : best ? untested : "");
    setText(lead, answer.lead);
    setText(caveat, answer.caveat);
    drawCautions(setup.likely_counts ? [setup.likely_counts, ...answer.cautions] : answer.cautions);
    setText(more, answer.more);
    toggle.hidden = !answer.more;
    const place = setup.columns.findIndex((column) => column.number === answer.leaking);
    drawNotes([setup.cautions, answer.leak, place]);
  };
  link.watch("_answer", draw);
  link.watch("_frame", draw);

  const last = h("div", { class: "dora-prediction" }, prediction, " ", toggle);
  const words = h("div", { class: "dora-words" }, headline, doubts, lead, " ", caveat, last, more);
  return h("section", { class: "dora-answer" }, words, notes);
}
