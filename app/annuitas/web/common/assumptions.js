// What the figures rest on, from the answers themselves.

import { Refusal } from "../core/faults.js";
import { day, number } from "../core/format.js";
import { facts } from "../core/widgets.js";
import { describeBasis } from "./basis.js";

const distinct = (items) => [
  ...new Map(items.map((item) => [JSON.stringify(item), item])).values(),
];

function basisRows(curves) {
  try {
    return describeBasis(curves);
  } catch (error) {
    if (error instanceof Refusal) return []; // a field is being edited
    throw error;
  }
}

export function assumptions(answers) {
  const all = answers.map((answer) => answer.assumptions);
  const pinned = (kind) => distinct(all.flatMap((each) => each[kind] ?? []));
  const ages = all.find((each) => each.ages.length)?.ages ?? [];
  const versions = ["basis", "tables", "scales", "curves"]
    .flatMap(pinned)
    .map((pin) => `${pin.name} v${pin.version}`);
  return facts([
    ["Valuation date", day(all[0].valuation_date)],
    [ages.length > 1 ? "Ages" : "Age", ages.map((age) => number(age, 2)).join(" and ")],
    ...basisRows(pinned("curves")),
    ["Simulation seed", pinned("seed").join(", ")],
    ["Versions", [...distinct(versions), `Annuitas ${answers[0].engine_version}`].join(", ")],
  ]);
}
