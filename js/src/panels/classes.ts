/** "Show": the value of the target that the charts follow. Both views share the choice. */

import { field, select, setChoices } from "../dom";
import type { Page } from "../page";

/** Until the user chooses, the field shows the value that the message `source` follows. */
export function classField({ link }: Page, source: "_detail" | "_pictures"): HTMLElement {
  const choice = select("Value to show", [], (value) => link.choose({ code: +value, page: 0 }));
  const draw = () => {
    const { followed, rows } = link.get(source);
    if (Object.keys(rows).length) choice.value = `${followed}`;
  };
  link.watch("_setup", ({ classes }) => {
    setChoices(choice, classes.map(([code, name]) => [`${code}`, name]));
    draw();
  });
  link.watch(source, draw);
  return field("Show", choice);
}
