// The purchase that is being quoted, as a form, as a request and in words.

import { fields, group } from "../../core/form.js";
import { capital, exactRate, phrases, years } from "../../core/format.js";
import * as units from "../../core/units.js";
import { survivorGroup, survivorTerms } from "../../common/survivor.js";

const PERIODS = { 12: "month", 4: "quarter", 2: "half-year", 1: "year" };
export const periodOf = (frequency) => PERIODS[frequency];
const hasRefund = (guarantee) => ["cash", "installment"].includes(guarantee);
const perPayment = units.moneyPer(() => Number(terms.frequency.text));

export const amounts = fields("quote", {
  solve: {
    label: "Find the",
    initial: "income",
    segmented: true,
    options: [
      ["income", "Income"],
      ["premium", "Premium"],
    ],
  },
  premium: {
    label: "Premium",
    initial: "100,000",
    unit: units.money,
    slider: [10_000, 1_000_000, 5_000],
    when: () => amounts.solve.is("income"),
  },
  income: {
    label: () => `Income a ${periodOf(terms.frequency.text)}`,
    initial: "1,000",
    unit: perPayment,
    slider: [100, 10_000, 50],
    when: () => amounts.solve.is("premium"),
  },
});

export const terms = fields("quote", {
  guarantee: {
    label: "Guarantee",
    initial: "period",
    options: [
      ["none", "None: life only"],
      ["period", "A number of years"],
      ["cash", "Cash refund"],
      ["installment", "Installment refund"],
    ],
  },
  certain: {
    label: "Years guaranteed",
    initial: "10",
    unit: units.years,
    slider: [0, 30, 1],
    when: () => terms.guarantee.is("period"),
  },
  increase: { label: "Yearly increase", initial: "0", unit: units.percent, slider: [0, 5, 0.25] },
  deferral: { label: "Years until it starts", initial: "0", unit: units.years, slider: [0, 30, 1] },
  earlyDeath: {
    label: "On a death before it starts",
    initial: "nothing",
    options: [
      ["nothing", "Nothing is paid"],
      ["return_of_premium", "The premium is returned"],
    ],
    when: () => terms.deferral.readable > 0 && !hasRefund(terms.guarantee.text),
  },
  frequency: {
    label: "Paid",
    initial: "12",
    half: true,
    options: [
      ["12", "Monthly"],
      ["4", "Quarterly"],
      ["2", "Half-yearly"],
      ["1", "Yearly"],
    ],
  },
  timing: {
    label: "At each period's",
    initial: "arrears",
    half: true,
    options: [
      ["arrears", "End"],
      ["advance", "Start"],
    ],
  },
});

export const tax = fields("quote", {
  jurisdiction: {
    label: "Rules of",
    initial: "us",
    half: true,
    options: [
      ["us", "United States"],
      ["canada", "Canada"],
    ],
  },
  taxRate: {
    label: "Marginal rate",
    initial: "22",
    half: true,
    unit: units.percent,
    optional: true,
  },
  source: {
    label: "Bought with",
    initial: "taxed",
    options: [
      ["taxed", "Savings already taxed"],
      ["qualified", "Qualified or registered money"],
    ],
  },
  months: {
    label: "Expected months of income",
    unit: units.plain,
    optional: true,
    placeholder: "From the official tables",
  },
});

export const paperwork = fields("quote", {
  preparedFor: {
    label: "Prepared for",
    optional: true,
    hint: "Printed only. It never leaves this tab.",
  },
  reference: { label: "Your reference", optional: true, half: true },
  validDays: { label: "Days valid", initial: "7", unit: units.plain, half: true },
});

export const groups = [
  group({ title: "Annuity", open: true, summary: summarize }, amounts, terms),
  survivorGroup,
  group({ title: "Tax", summary: () => tax.jurisdiction.chosenLabel }, tax),
  group({ title: "Saving and printing", summary: () => paperwork.reference.text }, paperwork),
];

function summarize() {
  const given = amounts.solve.is("income") ? amounts.premium : amounts.income;
  return `${given.name} ${given.unit.show(given.value)}`;
}

export const amount = () =>
  amounts.solve.is("income") ? { premium: amounts.premium } : { annual_income: amounts.income };

/** The contract on the form, or with some of its options replaced. */
export function contract({
  guarantee = terms.guarantee.text,
  certain = terms.certain,
  increase = terms.increase,
  fraction,
} = {}) {
  const isDeferred = terms.deferral.readable !== 0;
  const isLevel = increase === 0 || increase.readable === 0;
  return {
    frequency: terms.frequency.as(Number),
    timing: terms.timing,
    deferral_years: isDeferred ? terms.deferral : undefined,
    death_before_start: isDeferred && !hasRefund(guarantee) ? terms.earlyDeath : undefined,
    certain_years: guarantee === "period" ? certain : undefined,
    refund: hasRefund(guarantee) ? terms.guarantee.as(() => guarantee) : undefined,
    increase: isLevel ? undefined : { type: "fixed", rate: increase },
    survivor: survivorTerms(fraction),
  };
}

/** Of a contract whose fields have been read. */
export function describeContract(sent) {
  const {
    deferral_years: deferral,
    certain_years: certain,
    refund,
    increase,
    survivor: after,
  } = sent;
  const whose = after?.reduces_on === "primary_death" ? "the client's death" : "the first death";
  const sentence = phrases(
    `paid at the ${sent.timing === "advance" ? "start" : "end"} of each ${periodOf(sent.frequency)}`,
    deferral && `starting in ${years(deferral)}`,
    increase
      ? `changing by ${exactRate(increase.rate)} a year`.replace(/changing by (?!−)/, "rising ")
      : "level",
    certain && `guaranteed for ${years(certain)}`,
    refund &&
      `with ${refund === "cash" ? "a cash" : "an installment"} refund of any premium not yet paid back`,
    !certain && !refund && "with no guarantee period",
    after &&
      (after.fraction === 1
        ? "in full while either lives"
        : `falling to ${exactRate(after.fraction)} at ${whose}`),
  );
  const early = {
    nothing: " Nothing is paid on a death before it starts.",
    return_of_premium: " The premium is returned on a death before it starts.",
  };
  return `${capital(sentence)}.${early[sent.death_before_start] ?? ""}`;
}
