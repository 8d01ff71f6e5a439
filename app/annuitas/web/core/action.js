// A button that changes something on the server, and the line that says how it went.

import { button, fill, h } from "./dom.js";
import { Refusal } from "./faults.js";

export const statusLine = () => h("p.status", { role: "status" });

/** `work` returns what to say. A second click while it runs is ignored. */
export function action(label, status, work, attributes) {
  const element = button(label, run, attributes);
  async function run() {
    if (element.ariaDisabled === "true") return;
    element.ariaDisabled = "true"; // `disabled` would drop the keyboard's focus
    fill(status).classList.remove("error");
    try {
      fill(status, await work());
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const lines = error.faults.map(({ field, detail }) =>
        field ? `${field.name}: ${detail}` : detail,
      );
      fill(status, lines.join(" ")).classList.add("error");
      for (const { field, detail } of error.faults) field?.showError(detail);
    } finally {
      element.ariaDisabled = "false";
    }
  }
  return element;
}
