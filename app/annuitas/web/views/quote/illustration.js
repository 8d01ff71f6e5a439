// The one-page illustration, which is printed in the screen's place.

import { Chart } from "../../core/chart.js";
import { fill, h } from "../../core/dom.js";
import * as format from "../../core/format.js";
import { warningsOf } from "../../core/view.js";
import { remark, sideBySide } from "../../core/widgets.js";
import { assumptions } from "../../common/assumptions.js";
import { describeClient } from "../../common/client.js";
import { paperwork, tax } from "./inputs.js";
import { optionsPanel, optionsTable } from "./options.js";
import { paymentsChart, priceHeadline, pricePanel, priceStats, survivalChart } from "./price.js";
import { taxPanel } from "./tax.js";

const size = { width: 330, height: 190 };
const charts = [new Chart({ size }), new Chart({ size })];

export const illustration = h("article.paper");

function taxSummary({ uncovered, exclusion_ratio: free, taxable_payment: taxable, rule }) {
  if (uncovered) return "It has not been worked out for this contract.";
  return [
    `Bought with ${tax.source.chosenLabel.toLowerCase()}, `,
    `${format.percent(free)} of the first payment is free of federal income tax, `,
    `and ${format.cents(taxable)} is taxable. The share can change in later years. ${rule}.`,
    tax.months.value && ` This is an estimate, on ${tax.months.value} months of income.`,
  ];
}

/** `saved` is the stored quote, if it is the one on screen. */
export function illustrate(saved) {
  if (!pricePanel.isReady) {
    fill(
      illustration,
      h(
        "p",
        "There is no illustration to print: the inputs have an error, or are still being priced.",
      ),
    );
    return;
  }
  const { data } = pricePanel;
  const answers = [pricePanel, optionsPanel, taxPanel]
    .filter((panel) => panel.isReady)
    .flatMap((panel) => panel.answers);
  const name = paperwork.preparedFor.value;
  fill(
    illustration,
    h(
      "header",
      h(
        "div",
        h("h1", "Annuity illustration"),
        h("p", name && `Prepared for ${name} · `, describeClient()),
      ),
      h(
        "div",
        h(
          "p",
          format.day(data.price.assumptions.valuation_date),
          paperwork.reference.value && ` · ${paperwork.reference.value}`,
        ),
        h(
          "p",
          saved
            ? [`Quote ${saved.id}`, h("br"), `Valid until ${format.moment(saved.expires_at)}`]
            : "Not saved as a quote",
        ),
      ),
    ),
    priceHeadline(data),
    priceStats(data),
    sideBySide(charts[0].draw(survivalChart(data)), charts[1].draw(paymentsChart(data))),
    optionsPanel.isReady && [
      h("h2", optionsPanel.title),
      optionsTable(optionsPanel.data, { onPaper: true }),
    ],
    taxPanel.isReady && [h("h2", "Tax"), h("p", taxSummary(taxPanel.data))],
    h("h2", "Assumptions"),
    assumptions(answers),
    warningsOf(answers).map((text) => h("p.note", text)),
    remark(
      "An illustration on these assumptions. An insurer's own terms may differ, and a purchase usually cannot be undone.",
    ),
  );
}
