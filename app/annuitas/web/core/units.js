// Between what people type and what the API takes. Text that could mean two things is refused.
//
// A unit has `read` (text to value, or an Unreadable), `show` (value to text) and, where the
// value is not the number on screen, `typed` (value to that number). One whose value is no
// number has `showBound`, for the limit in an error.

import { currency, number, tidy } from "./format.js";

export class Unreadable extends Error {}

const DECIMAL =
  /^[-+]?(?:(?:[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d{0,2}(?: \d{3})+|\d+)(?:\.\d*)?|\.\d+)$/;

/** The power of ten is applied to the digits, so that 4.1% is 0.041 and not 0.040999…. */
function decimal(text, example, power = 0) {
  const plain = text.trim().replace("−", "-").replace(/\s/g, " ");
  const value = Number(`${plain.replace(/[, ]/g, "")}e${power}`);
  if (DECIMAL.test(plain) && Number.isFinite(value)) return value;
  const hint = /\d,\d/.test(plain) ? " A comma only separates thousands." : "";
  throw new Unreadable(`Enter ${example}.${hint}`);
}

function amount(text) {
  const [, figure, size] = /^(.*?)([km]?)$/is.exec(text.replace(/^[$£€]/, ""));
  if (!size && /\.\d{3}/.test(figure)) {
    throw new Unreadable("Enter two decimals at most. A comma separates thousands.");
  }
  return decimal(figure, "an amount, such as 100,000", { k: 3, m: 6 }[size.toLowerCase()]);
}

/** Money typed for one of `periods` in a year, and sent as a year's. */
export const moneyPer = (periods) => ({
  keyboard: "decimal",
  read: (text) => tidy(amount(text) * periods()),
  typed: (value) => tidy(value / periods()),
  show: (value) => currency() + number(value / periods(), 6).replace(/\.\d$/, "$&0"),
});

export const money = moneyPer(() => 1);

export const percent = {
  read: (text) => decimal(text.replace(/%$/, ""), "a percentage, such as 4.5%", -2),
  typed: (value) => tidy(value * 100),
  show: (value) => `${number(tidy(value * 100), 12)}%`,
};

export const plain = {
  keyboard: "decimal",
  read: (text) => decimal(text, "a number"),
  show: (value) => number(value, 12),
};

export const years = {
  ...plain,
  read: (text) => decimal(text.replace(/(years?|yrs?|y)$/i, ""), "a number of years"),
};

export const text = { read: (typed) => typed, show: (value) => value };

export const date = { ...text, type: "date" };

/** Years certain or a refund, as the part of a contract that says so. */
export const guarantee = {
  read(typed) {
    const words = typed.toLowerCase();
    if (/^(none|no|life( only)?|[-–])$/.test(words)) return {};
    if (/^cash( refund)?$/.test(words)) return { refund: "cash" };
    if (/^install?ment( refund)?$/.test(words)) return { refund: "installment" };
    const figure = words.replace(/(years?|yrs?|y)?\s*(certain|guaranteed)?$/, "");
    return { certain_years: decimal(figure, "years, none, cash refund or installment refund") };
  },
  showBound: (bound) => `${plain.show(bound)} years`,
  show({ refund, certain_years: certain }) {
    if (refund) return `${refund} refund`;
    return certain ? `${plain.show(certain)} ${certain === 1 ? "year" : "years"}` : "none";
  },
};
