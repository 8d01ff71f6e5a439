// The usual contract options side by side, with what each costs against a life-only annuity.

import { button } from "../../core/dom.js";
import { inPlainWords } from "../../core/faults.js";
import { resolve } from "../../core/form.js";
import * as format from "../../core/format.js";
import { Panel } from "../../core/panel.js";
import { changed, remember } from "../../core/state.js";
import { badge, bar, remark, table, withRemark } from "../../core/widgets.js";
import { isCouple } from "../../common/client.js";
import { survivor } from "../../common/survivor.js";
import { contract, periodOf, terms } from "./inputs.js";
import { priceRequest, quoted } from "./price.js";

const PLAIN = { guarantee: "none", increase: 0 };
const OPTIONS = [
  ["Life only", "Payments stop at death", PLAIN],
  [
    "10 years guaranteed",
    "Heirs get the rest of 10 years",
    { ...PLAIN, guarantee: "period", certain: 10 },
  ],
  [
    "20 years guaranteed",
    "Heirs get the rest of 20 years",
    { ...PLAIN, guarantee: "period", certain: 20 },
  ],
  ["Cash refund", "Heirs get the unpaid premium at once", { ...PLAIN, guarantee: "cash" }],
  [
    "Installment refund",
    "Payments go on until the premium is repaid",
    { ...PLAIN, guarantee: "installment" },
  ],
  ["Rising 2% a year", "Life only", { ...PLAIN, increase: 0.02 }],
];

function offered() {
  if (!isCouple()) return OPTIONS;
  if (survivor.fraction.readable === 1)
    return [...OPTIONS, ["Half to the survivor", "Life only", { ...PLAIN, fraction: 0.5 }]];
  // A refund needs the whole income to go on.
  const possible = OPTIONS.filter(([, , { guarantee }]) => ["none", "period"].includes(guarantee));
  return [...possible, ["All to the survivor", "Life only", { ...PLAIN, fraction: 1 }]];
}

function choose({ guarantee, certain, increase, fraction }) {
  remember(terms.guarantee.key, guarantee);
  remember(terms.increase.key, format.exactRate(increase));
  if (certain) remember(terms.certain.key, String(certain));
  if (fraction) remember(survivor.fraction.key, format.exactRate(fraction));
  changed();
}

export function optionsTable({ rows, findsIncome, period }, { onPaper = false } = {}) {
  const figureOf = (row) => (findsIncome ? row.payment : row.premium);
  const show = findsIncome ? format.payment : format.premium;
  const plain = figureOf(rows[0]);
  const largest = Math.max(...rows.map((row) => figureOf(row) ?? 0));
  const isCompared = (row, index) => index > 0 && !row.problem && plain !== undefined;
  // The difference of the figures as they are shown, so that the column adds up.
  const asShown = (value) => Number(show(value).replace(/[^\d.]/g, ""));
  const difference = (row) => asShown(figureOf(row)) - asShown(plain);
  const chooser = (row) =>
    button("Choose", () => choose(row.option), {
      kind: "small",
      "aria-label": `Choose ${row.name}`,
      "data-focus": row.name,
    });
  return table(
    "Contract options",
    [
      [
        "Option",
        (row) => withRemark(row.name, row.problem ? inPlainWords(row.problem.detail) : row.meaning),
        "text",
      ],
      [
        findsIncome ? `Income a ${period}` : "Premium",
        (row) =>
          row.problem ? "Not available" : bar(figureOf(row) / largest, show(figureOf(row))),
        "wide",
      ],
      [
        "Against life only",
        (row, index) => (isCompared(row, index) ? format.signedCents(difference(row)) : "–"),
      ],
      [
        "As a share",
        (row, index) =>
          isCompared(row, index)
            ? (difference(row) > 0 ? "+" : "") + format.percent(difference(row) / plain)
            : "–",
      ],
      ["", (row) => (row.isChosen ? badge("Quoted") : !onPaper && !row.problem && chooser(row))],
    ],
    rows,
    { marked: (row) => row.isChosen, stacked: !onPaper },
  );
}

export const optionsPanel = new Panel({
  name: "options",
  title: "What each guarantee costs",
  warned: (data) => [data],
  async load(api) {
    const { basis, valuation_date, ...purchase } = await priceRequest();
    const sent = resolve(purchase);
    const isChosen = (option) =>
      JSON.stringify(resolve(contract(option))) === JSON.stringify(sent.contract);
    const rows = offered().map(([name, meaning, option]) => ({
      name,
      meaning,
      option,
      isChosen: isChosen(option),
    }));
    if (!rows.some((row) => row.isChosen))
      rows.push({ name: "Your choice", meaning: "As described above", isChosen: true });
    const items = rows.map(({ option }) => ({ ...purchase, contract: contract(option) }));
    await quoted(api); // a batch would report a bad input in every row
    const batch = await api.post("price/batch", { basis, valuation_date, items });
    return {
      rows: rows.map((row, index) => ({ ...row, ...batch.items[index] })),
      warnings: batch.items.flatMap((item) => item.warnings ?? []),
      findsIncome: sent.premium !== undefined,
      period: periodOf(sent.contract.frequency),
    };
  },
  draw: (data) => [
    optionsTable(data),
    remark(
      "Each has the start date and payment dates of the quote. A rising income is shown at its start.",
    ),
  ],
});
