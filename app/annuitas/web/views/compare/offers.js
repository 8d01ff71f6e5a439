// The list of offers, typed or pasted.

import { button, fill, h, openDialog } from "../../core/dom.js";
import { fields, form } from "../../core/form.js";
import { changed, recall, remember } from "../../core/state.js";
import * as units from "../../core/units.js";
import { survivorTerms } from "../../common/survivor.js";
import { readOffers } from "./paste.js";

const MOST = 100;
const IDS = "offers.ids";
const EXAMPLES = [
  { insurer: "Example A", rating: "A++", income: "630", guarantee: "10" },
  { insurer: "Example B", rating: "A+", income: "655", guarantee: "none" },
  { insurer: "Example C", rating: "A", income: "635", guarantee: "cash refund" },
  { insurer: "Example D", rating: "A+", income: "515", guarantee: "10", increase: "2" },
];

export const purchase = fields("compare", {
  premium: {
    label: "Premium",
    initial: "100,000",
    unit: units.money,
    hint: "The same for every offer.",
  },
  per: {
    label: "Incomes are quoted",
    initial: "12",
    segmented: true,
    options: [
      ["12", "A month"],
      ["1", "A year"],
    ],
    hint: "Either way, they are paid at the end of each month.",
  },
});

export const period = () => (purchase.per.is("12") ? "month" : "year");

const COLUMNS = {
  insurer: { label: "Insurer", optional: true },
  rating: { label: "Rating", optional: true },
  income: {
    label: () => `Income a ${period()}`,
    unit: units.moneyPer(() => Number(purchase.per.text)),
  },
  guarantee: { label: "Guarantee", unit: units.guarantee, optional: true, placeholder: "none" },
  increase: { label: "Yearly increase", unit: units.percent, optional: true, placeholder: "0%" },
};

const ids = () => recall(IDS, [...EXAMPLES.keys()]);
const rows = new Map();
const list = h("div.offers");

function rowOf(id) {
  if (rows.has(id)) return rows.get(id);
  const place = () => `offer ${ids().indexOf(id) + 1}`;
  const settings = Object.entries(COLUMNS).map(([name, column]) => {
    const fullLabel = () => `${column.label.call?.() ?? column.label}, ${place()}`;
    return [name, { ...column, fullLabel, initial: EXAMPLES[id]?.[name] ?? "" }];
  });
  const own = fields(`offers.${id}`, Object.fromEntries(settings));
  const remove = button(
    "Remove",
    () => {
      keep(ids().filter((other) => other !== id));
      add.focus();
    },
    { kind: "small" },
  );
  rows.set(id, { fields: own, element: form(own, remove), remove, place });
  return rows.get(id);
}

function layOut() {
  fill(
    list,
    ids().map((id) => rowOf(id).element),
  );
  for (const { remove, place } of rows.values()) remove.ariaLabel = `Remove ${place()}`;
  add.hidden = ids().length >= MOST;
}

function keep(kept) {
  for (const id of ids().filter((each) => !kept.includes(each))) {
    for (const field of Object.values(rowOf(id).fields)) remember(field.key, undefined);
    rows.delete(id);
  }
  remember(IDS, kept);
  layOut();
  changed();
}

const nextId = () => Math.max(EXAMPLES.length - 1, ...ids()) + 1;

const add = button("Add an offer", () => {
  const id = nextId();
  keep([...ids(), id]);
  rowOf(id).fields.insurer.focus();
});

function replaceWith({ offers: pasted, per }) {
  if (pasted.length > MOST) throw new units.Unreadable(`Paste ${MOST} offers at most.`);
  const first = nextId();
  pasted.forEach((offer, index) => {
    for (const name of Object.keys(COLUMNS))
      remember(`offers.${first + index}.${name}`, offer[name]);
  });
  if (per) remember(purchase.per.key, per);
  keep(pasted.map((_, index) => first + index));
}

function askForPaste(text = "") {
  const placeholder = "Example A, A+, 640, 10 years\nExample B, A, 628, cash refund";
  const area = h(
    "textarea",
    { id: "pasted", rows: 7, placeholder, spellcheck: "false", "aria-describedby": "paste-help" },
    text,
  );
  const error = h("p.error", { role: "alert" });
  function use() {
    try {
      replaceWith(readOffers(area.value));
      dialog.close();
    } catch (fault) {
      if (!(fault instanceof units.Unreadable)) throw fault;
      error.textContent = fault.message;
    }
  }
  const dialog = openDialog(
    "Paste offers",
    h(
      "p",
      { id: "paste-help" },
      `One on each line: insurer, rating, income a ${period()}, guarantee and yearly increase. Under headings, the columns may come in any order.`,
    ),
    h("label.label", { for: "pasted" }, "Offers"),
    area,
    error,
    h(
      "div.actions",
      button("Cancel", () => dialog.close()),
      button("Replace the offers", use, { kind: "primary" }),
    ),
  );
}

// Several cells pasted into one field were meant for the whole list.
list.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text");
  if (!/[\t\n]/.test(text.trim())) return;
  event.preventDefault();
  askForPaste(text);
});

layOut();

export const offersEditor = h(
  "section.panel",
  { "aria-label": "The offers" },
  h("h2", "The offers"),
  list,
  h(
    "div.actions.left",
    add,
    button("Paste offers…", () => askForPaste()),
  ),
  h(
    "p.remark",
    "A guarantee is a number of years, “cash refund” or “installment refund”. Ratings follow A.M. Best, S&P or Moody's.",
  ),
);

/** As the API takes them. A row with nothing in it is no offer yet. */
export function offers() {
  const typed = ids()
    .map((id) => rowOf(id).fields)
    .filter((own) => Object.values(own).some((field) => field.text.trim()));
  return typed.map(({ insurer, rating, income, guarantee, increase }) => ({
    insurer,
    rating,
    annual_income: income,
    contract: {
      certain_years: guarantee.as((terms) => terms?.certain_years),
      refund: guarantee.as((terms) => terms?.refund),
      increase: increase.text.trim() ? { type: "fixed", rate: increase } : undefined,
      survivor: survivorTerms(),
    },
  }));
}
