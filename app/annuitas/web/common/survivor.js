// What a couple's annuity pays after one of them has died.

import { fields, group } from "../core/form.js";
import { exactRate } from "../core/format.js";
import * as units from "../core/units.js";
import { isCouple } from "./client.js";

export const survivor = fields("survivor", {
  fraction: { label: "Survivor's share", initial: "100", unit: units.percent, slider: [0, 100, 5] },
  reducesOn: {
    label: "The income falls when",
    initial: "first_death",
    options: [
      ["first_death", "Either dies"],
      ["primary_death", "The client dies"],
    ],
    when: () => survivor.fraction.readable !== 1,
  },
});

export const survivorGroup = group(
  {
    title: "After one death",
    when: isCouple,
    summary: () => `${exactRate(survivor.fraction.value)} goes on`,
  },
  survivor,
);

/** A contract's `survivor`. */
export const survivorTerms = (fraction = survivor.fraction) =>
  isCouple() ? { fraction, reduces_on: survivor.reducesOn } : undefined;
