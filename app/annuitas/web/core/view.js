// A screen: inputs on one side and panels on the other, with their warnings and assumptions.

import { copyAsCurl } from "./curl.js";
import { button, fill, h } from "./dom.js";
import { inPlainWords } from "./faults.js";
import { fieldsIn, syncForms } from "./form.js";
import { Panel } from "./panel.js";
import { changed } from "./state.js";

export const warningsOf = (answers) => [
  ...new Set(
    answers.flatMap((answer) => answer.warnings ?? []).map(({ detail }) => inPlainWords(detail)),
  ),
];

/**
 * Settings: `title`, `purpose`, `inputs` (groups), `content` (panels and plain elements),
 * `actions`, `paper` (what is printed in the screen's place) and `assumptions(answers)`.
 */
export class View {
  #inputs = h("aside.inputs", { "aria-label": "Inputs" });
  #assumptions = h("section.assumptions", { "aria-label": "Assumptions" });

  constructor(settings) {
    Object.assign(this, settings);
    this.panels = this.content.filter((part) => part instanceof Panel);
    for (const panel of this.panels) {
      panel.onSettled = () => this.#annotate();
      panel.onRetry = () => changed();
    }
    const curl = button("Copy as curl", () =>
      copyAsCurl(this.panels.flatMap((panel) => panel.calls)),
    );
    this.results = h(
      "div.results",
      { tabindex: -1 },
      this.content.map((part) => part.element ?? part),
      this.#assumptions,
    );
    this.element = h(
      "div.view",
      h(
        "div.heading",
        h("div", h("h1", this.title), h("p", this.purpose)),
        h("div.actions", curl, this.actions),
      ),
      this.#inputs,
      this.results,
      this.paper,
    );
  }

  /** The shared groups are single elements, which move to the view on show. */
  show(parent) {
    fill(this.#inputs, this.inputs);
    fill(parent, this.element);
    this.refresh();
  }

  refresh(how) {
    syncForms(this.element);
    for (const panel of this.panels) panel.refresh(how);
  }

  /** An error is told once. A warning of the first panel holds for all, and is not repeated. */
  #annotate() {
    syncForms(this.element);
    const faults = this.panels.flatMap((panel) => panel.faults);
    for (const field of fieldsIn(this.element)) {
      field.showError(faults.find((fault) => fault.field === field)?.detail);
    }
    const told = new Set();
    const isNew = (text) => !told.has(text) && told.add(text);
    const warnings = this.panels.map((panel) =>
      warningsOf(
        panel.answers.length > 0 && panel.warned ? panel.warned(panel.data) : panel.answers,
      ),
    );
    for (const [index, panel] of this.panels.entries()) {
      const own = warnings[index].filter((text) => index === 0 || !warnings[0].includes(text));
      fill(
        panel.notes,
        own.map((text) => h("p.note", text)),
      );
      const news = panel.faults.filter(({ field, detail }) => isNew(`${field?.key} ${detail}`));
      panel.element.classList.toggle("echoing", panel.faults.length > 0 && news.length === 0);
    }
    const answers = this.panels
      .flatMap((panel) => panel.answers)
      .filter((answer) => answer.assumptions);
    fill(
      this.#assumptions,
      answers.length > 0 && this.assumptions && [h("h2", "Assumptions"), this.assumptions(answers)],
    );
  }
}
