/** For an explorer that was given no table: the examples, and an upload of one's own. */

import { button, disclosure, field, h, select, setChoices, setText, whenChanged } from "../dom";
import type { Page, MenuItem } from "../page";

/** Colab is reported to drop messages of 1 MB, and a host may encode bytes as longer text. */
const PART_BYTES = 256_000;

export function chooserPanel({ link }: Page): MenuItem {
  const el = h("section", { class: "dora-sheet dora-chooser" });
  const { toggle, show } = disclosure("Table", el);
  const offer = link.get("_offer");
  toggle.hidden = !offer;
  if (!offer) return { el, toggle };

  const examples = offer.examples.map(([name, question, about]) => {
    const card = button("", () => link.send({ type: "example", name }), { class: "dora-example" });
    card.append(h("strong", {}, question), h("span", { class: "dora-hint" }, about));
    return card;
  });
  const limit = `${offer.most_bytes / 1e6} MB`;
  const input = h("input", { type: "file", "aria-label": "Your own file" });
  const tooLarge = h("div", { class: "dora-message dora-wrong", "aria-live": "polite" });
  // The kernel never hears of a file that is refused here, and still offers the one before it.
  let isRefusedHere = false;
  input.addEventListener("change", async () => {
    const file = input.files?.[0];
    if (!file) return;
    const { name, size } = file;
    isRefusedHere = false;
    const way = "Put it beside the notebook, and call explore(path, target).";
    setText(tooLarge, size > offer.most_bytes ? `${name} is larger than ${limit}. ${way}` : "");
    try {
      const bytes = size > offer.most_bytes ? null : await file.arrayBuffer();
      for (let start = 0; bytes && start < Math.max(size, 1); start += PART_BYTES)
        link.send({ type: "upload", name, size, start }, [bytes.slice(start, start + PART_BYTES)]);
    } catch (error) {
      setText(tooLarge, `The browser could not read ${name}. ${error}`);
    }
    isRefusedHere = tooLarge.textContent !== "";
    showOrHideFile();
    input.value = ""; // So that the same file, once mended, can be chosen again.
  });

  const name = h("strong");
  const target = select("Column to explain", [], () => {});
  const go = () => link.send({ type: "open", column: +target.value });
  const search = button("Search", go, { class: "dora-primary" });
  const sheet = select("Sheet", [], (place) => link.send({ type: "sheet", sheet: +place }));
  const sheetField = field("Sheet", sheet);
  link.onRefusal(() => (sheet.value = `${link.get("_offer")?.sheet}`));
  const read = h("div", { class: "dora-bar" }, name, sheetField, field("Column to explain", target), search);
  const notes = h("div", { class: "dora-hint" });
  const busy = h("div", { class: "dora-hint", "aria-live": "polite" });
  function showOrHideFile(): void {
    const isOffered = link.get("_offer")?.file && !isRefusedHere && !link.pending("upload");
    read.hidden = notes.hidden = !isOffered;
  }
  link.watch("_offer", (now) => {
    if (!now) return;
    showOrHideFile();
    setText(name, now.file);
    setText(notes, now.notes.join(" "));
    setChoices(sheet, now.sheets.map((text, place) => [`${place}`, text]));
    sheet.value = `${now.sheet}`;
    sheetField.hidden = now.sheets.length < 2;
    setChoices(target, now.columns.map((text, place) => [`${place}`, text]));
    target.value = `${now.target}`;
  });
  const fold = whenChanged((serial: number) => show(!serial));
  link.watch("_receipt", () => {
    showOrHideFile();
    setText(busy, link.pending("upload", "sheet", "example", "open") ? "Reading…" : "");
    fold(link.get("_frame")?.search ?? 0);
  });

  const kinds = `CSV, Excel, SPSS, Stata, Parquet, JSON and more, up to ${limit}. It goes to the notebook's kernel only.`;
  el.append(
    h("div", { class: "dora-headline" }, "Which columns of a table determine another?"),
    h("div", { class: "dora-title" }, "Try an example"),
    h("div", { class: "dora-examples" }, ...examples),
    h("div", { class: "dora-title" }, "Or use your own file"),
    h("div", { class: "dora-bar" }, input, h("span", { class: "dora-hint" }, kinds)),
    tooLarge,
    read,
    notes,
    busy,
  );
  return { el, toggle };
}
