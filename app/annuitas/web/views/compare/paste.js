// Offers pasted from a spreadsheet or an email, split into cells. The fields then read each cell.

import { Unreadable } from "../../core/units.js";

const HEADINGS = {
  rating: /rating|^a\.?m\.? best$|^s&p$|^moody/,
  insurer: /insurer|company|carrier|provider|^name$/,
  increase: /increase|cola|escalation/,
  income: /income|payment|payout$|^monthly$|^annual$|^yearly$/,
  guarantee: /guarantee|certain|refund/,
};
const isAmount = (cell) => /^[$£€]?\s*\d/.test(cell);

function cellsOf(line, separator) {
  const cell = new RegExp(
    `(?:^|${separator}) *(?:"((?:[^"]|"")*)" *(?=${separator}|$)|(.*?)(?=${separator}|$))`,
    "g",
  );
  // The space keeps an empty first cell from being skipped.
  return [...` ${line}`.matchAll(cell)].map(([, quoted, bare]) =>
    (quoted?.replaceAll('""', '"') ?? bare).trim(),
  );
}

function columnsFrom(headings) {
  const columns = headings.map((heading) => {
    const column = Object.keys(HEADINGS).find((name) => HEADINGS[name].test(heading.toLowerCase()));
    if (heading && !column) {
      throw new Unreadable(
        `The column “${heading}” is not known. Use insurer, rating, income, guarantee and increase.`,
      );
    }
    return column;
  });
  const repeated = columns.find((column, index) => column && columns.indexOf(column) < index);
  if (repeated) throw new Unreadable(`Two columns hold the ${repeated}. Keep one.`);
  if (!columns.includes("income")) throw new Unreadable("No column holds the income.");
  return columns;
}

/** `{offers, per}`, where `per` is the incomes a year ("12" or "1") if a heading says so. */
export function readOffers(text) {
  const lines = text
    .split(/\r\n?|\n/)
    .map((line, index) => ({ line, number: index + 1 }))
    .filter(({ line }) => line.trim());
  if (!lines.length) throw new Unreadable("Paste one offer on each line.");
  // With ", " between the cells, the comma in 1,250 is left alone.
  const separator =
    ["\t", ";", ", "].find((each) => lines[0].line.replace(/"[^"]*"/g, "").includes(each)) ?? ",";
  const first = cellsOf(lines[0].line, separator);
  const hasHeadings =
    !first.some(isAmount) && first.some((cell) => HEADINGS.income.test(cell.toLowerCase()));
  const headed = hasHeadings && columnsFrom(first);
  const offers = lines.slice(hasHeadings ? 1 : 0).map(({ line, number }) => {
    const cells = cellsOf(line, separator);
    const columns = headed || [
      "insurer",
      ...(isAmount(cells[1] ?? "") ? [] : ["rating"]),
      "income",
      "guarantee",
      "increase",
    ];
    const surplus = cells.find((cell, index) => cell && !columns[index]);
    if (surplus) throw new Unreadable(`Line ${number}: “${surplus}” is in no column.`);
    if (!cells[columns.indexOf("income")]) throw new Unreadable(`Line ${number} has no income.`);
    return Object.fromEntries(columns.map((column, index) => [column, cells[index] ?? ""]));
  });
  if (!offers.length) throw new Unreadable("There are headings, but no offers below them.");
  const heading = headed ? first[headed.indexOf("income")].toLowerCase() : "";
  if (/quarter|half|semi|week/.test(heading))
    throw new Unreadable("Give the incomes for a month or for a year.");
  return {
    offers,
    per: /month/.test(heading) ? "12" : /annual|year/.test(heading) ? "1" : undefined,
  };
}
