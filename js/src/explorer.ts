/** The explorer's page: puts the panels together. */

import type { AnyWidget, RenderProps } from "@anywidget/types";
import { loadAssets } from "./assets";
import { h, holdPresses, whenChanged } from "./dom";
import { Link } from "./link";
import type { Notice, Traits, View } from "./messages";
import type { Page, MenuItem } from "./page";
import { answerPanel } from "./panels/answer";
import { barPanel } from "./panels/bar";
import { cardPanel } from "./panels/card";
import { codePanel } from "./panels/code";
import { columnsPanel } from "./panels/columns";
import { downloadsPanel } from "./panels/downloads";
import { chooserPanel } from "./panels/chooser";
import { optionsPanel } from "./panels/options";
import { picturesPanel } from "./panels/pictures";
import { searchView } from "./panels/search";
import { messagePanel, othersPanel } from "./panels/status";
import { ThemeWatch } from "./theme";

// Moving a cell removes its view and makes another, which must not stop the search.
const HIDDEN_AFTER_MS = 2000;

function mount(props: RenderProps<Traits>): void {
  const { model, el, signal } = props;
  // The two other classes keep Jupyter from typesetting what stands between dollar signs.
  const root = h("div", { class: "dora tex2jax_ignore mathjax_ignore" });
  // Plain keys are for the controls: to the notebook, arrows move on and "x" cuts the cell.
  root.addEventListener("keydown", (event) => {
    const runsCell = event.key === "Enter" && event.shiftKey;
    const forHost = event.ctrlKey || event.metaKey || runsCell || event.key === "Escape";
    if (!forHost) event.stopPropagation();
  });
  holdPresses(root);
  el.append(root);
  signal.addEventListener("abort", () => root.remove());
  const page: Page = {
    link: new Link(model, signal),
    assets: loadAssets(props),
    themes: new ThemeWatch(root, signal),
    signal,
  };
  const chooser = chooserPanel(page);
  const message = h("div", { class: "dora-messages" }, messagePanel(page), othersPanel(page));
  root.append(chooser.el, message);
  let laidOut = false;
  page.link.watch("_frame", (frame) => {
    if (!frame || laidOut) return;
    laidOut = true;
    layOut(root, page, chooser, message);
  });
}

function layOut(root: HTMLElement, page: Page, chooser: MenuItem, message: HTMLElement): void {
  const card = cardPanel(page, root);
  const [options, downloads] = [optionsPanel(page), downloadsPanel(page)];
  const menu = [columnsPanel(page, card.open), options, codePanel(page), downloads, chooser];
  const pictures = picturesPanel(page, card.open, downloads.model);
  const views: Record<View, HTMLElement> = {
    answer: h("div", { class: "dora-view" }, answerPanel(page, card.open, options.ask), pictures),
    search: searchView(page, card.open),
  };
  const show = whenChanged((view: View) => {
    for (const [name, el] of Object.entries(views)) el.hidden = name !== view;
    (view === "answer" ? pictures : views.search).prepend(card.el);
  });
  page.link.watch("_receipt", () => show(page.link.view()));
  root.replaceChildren(barPanel(page, menu, message), ...menu.map((item) => item.el), views.answer, views.search);
}

const widget: AnyWidget<Traits> = () => {
  let views = 0;
  return {
    render(props) {
      mount(props);
      views++;
      props.signal.addEventListener("abort", () => {
        views--;
        setTimeout(() => {
          try {
            if (views === 0) props.model.send({ type: "hidden" } satisfies Notice);
          } catch {
            // The notebook or the widget was closed, and there is nobody left to tell.
          }
        }, HIDDEN_AFTER_MS);
      });
    },
  };
};

export default widget;
