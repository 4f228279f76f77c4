/** The finding's summary, in the order in which Python prints it, and the notes on the table below it. */

import { button, h, refill, setText, whenChanged } from "../dom";
import type { Caution, ListedSet, Note, RowOption } from "../messages";
import type { OpenCard, Page } from "../page";

/** A headline of more letters than this is set smaller. */
const LONG_HEADLINE = 170;

/** The button that settles a caution: for a column that is known, and for one yet to be chosen. */
const SETTLE: Record<RowOption, [known: (name: string) => string, unknown: string]> = {
  unit: [(name) => `Make ${name} the unit`, "Name the unit"],
  order: [(name) => `Make ${name} the time order`, "Name the time order or the unit"],
  counts: [(name) => `Count the rows by ${name}`, "Name the counts"],
  exposure: [(name) => `Make ${name} the exposure`, "Name the exposure"],
  duration: [(name) => `Make ${name} the duration`, "Name the duration"],
  weights: [(name) => `Weight the rows by ${name}`, "Name the weights"],
};

/** `askFor` lets the user choose the column for an option. */
export function answerPanel({ link }: Page, openCard: OpenCard, askFor: (option: RowOption) => void): HTMLElement {
  const headline = h("div", { class: "dora-headline", role: "heading", "aria-level": 2 });
  headline.ariaLive = "polite";
  const table = h("table", { class: "dora-driver-table" });
  const sentences = h("div", { class: "dora-sentences" });
  const sureness = h("div", { class: "dora-sureness" });
  const caveat = h("div", { class: "dora-caveat" });
  const notes = h("div", { class: "dora-notes" });
  const doubts = h("div", { class: "dora-cautions", "aria-live": "polite" });

  function cautionLine({ text, option, column }: Caution, index: number): HTMLElement {
    const { columns, has_data } = link.get("_setup");
    const line = h("div", { class: "dora-note dora-wrong" }, text, " ");
    if (!option || !has_data) return line;
    const [known, unknown] = SETTLE[option];
    const words = column === null ? unknown : known(columns[column]?.short_name ?? "");
    const settle = () => (column === null ? askFor(option) : link.send({ type: "name", option, column }));
    line.append(button(words, settle, { class: "dora-link", "data-key": `caution ${index}` }));
    return line;
  }

  function leakLine(text: string, place: number): HTMLElement {
    const out = () => link.send({ type: "candidates", columns: [place], use: false });
    const canAct = place >= 0 && link.get("_setup").has_data;
    const act = canAct ? [button("Leave it out", out, { class: "dora-link" })] : [];
    return h("div", { class: "dora-note dora-wrong" }, text, " ", ...act);
  }

  const drawCautions = whenChanged(([cautions, leak, place]: [Caution[], string, number]) =>
    refill(doubts, [...cautions.map(cautionLine), ...(leak ? [leakLine(leak, place)] : [])]),
  );

  const drawTable = whenChanged(([lines, figures]: [string[][], number[]]) => {
    const cell = (text: string, row: number, place: number) =>
      h(row ? "td" : "th", figures.includes(place) ? { class: "dora-figure" } : {}, text);
    const rows = lines.map((line, row) => h("tr", {}, ...line.map((text, place) => cell(text, row, place))));
    table.replaceChildren(...rows);
    table.hidden = !lines.length;
  });
  const drawSentences = whenChanged((texts: string[]) => refill(sentences, texts.map((text) => h("div", {}, text))));

  const drawNotes = whenChanged(([cautions]: [Note[], number]) => {
    const lines = cautions.map(({ text, column }) => {
      const line = h("div", { class: "dora-note" }, text, " ");
      if (column === null) return line;
      const edit = button("Edit the cuts", () => openCard(column, edit), {
        class: "dora-link",
        "data-key": `note ${column}`,
      });
      line.append(edit);
      return line;
    });
    refill(notes, lines);
  });

  const draw = () => {
    const [answer, frame, setup] = [link.get("_answer"), link.get("_frame"), link.get("_setup")];
    const best = frame.rows.top_sets?.[0] as ListedSet | undefined;
    const waiting = frame.state === "paused" ? "Press Run to search." : "Searching…";
    const untested = "It has yet to be tested against chance.";
    setText(headline, answer.headline || (best ? `Best so far: ${best.brief}` : waiting));
    headline.classList.toggle("dora-idle", !answer.headline);
    headline.classList.toggle("dora-long", answer.headline.length > LONG_HEADLINE);
    drawCautions([answer.cautions, answer.leak, setup.columns.findIndex(({ number }) => number === answer.leaking)]);
    drawTable([answer.table, answer.figures]);
    drawSentences(answer.sentences);
    setText(sureness, answer.headline ? answer.sureness : best ? untested : "");
    setText(caveat, answer.caveat);
    drawNotes([setup.cautions, setup.search]);
  };
  link.watch("_answer", draw);
  link.watch("_frame", draw);

  const body = h("div", { class: "dora-summary" }, table, h("div", {}, sentences, sureness, caveat));
  const words = h("div", { class: "dora-words" }, headline, doubts, body);
  return h("section", { class: "dora-answer" }, words, notes);
}
