// The basis: a stored one by name, or assumptions of one's own. Entered once for all views.

import { fields, group, resolve } from "../core/form.js";
import { day, exactRate, money, number, percent, phrases } from "../core/format.js";
import * as units from "../core/units.js";
import { catalog, loadCatalog, namesOf } from "./catalog.js";
import { lives } from "./client.js";

// No stored name starts with a star.
const [OWN, GOMPERTZ, FLAT, NONE] = ["*own", "*gompertz", "*flat", "*none"];
const isOwn = () => f.name.is(OWN);
const onTable = () => isOwn() && !f.table.is(GOMPERTZ);
const onLaw = () => isOwn() && f.table.is(GOMPERTZ);
const own = { half: true, unit: units.percent, when: isOwn };

/** Until the names have arrived, a field offers nothing, and keeps its remembered choice. */
const offered = (kind, other) => () => (catalog[kind].length ? [...namesOf(kind), other] : []);

const f = fields("basis", {
  name: {
    label: "Basis",
    initial: "us-example",
    options: offered("bases", [OWN, "My own assumptions…"]),
    hint: () => stored()?.description,
  },
  table: {
    label: "Mortality",
    initial: "iam-2012-basic",
    when: isOwn,
    options: offered("tables", [GOMPERTZ, "Gompertz law"]),
  },
  modalAge: { ...own, label: "Modal age", initial: "90", unit: units.years, when: onLaw },
  dispersion: {
    ...own,
    label: "Dispersion, years",
    initial: "9.5",
    unit: units.years,
    when: onLaw,
  },
  scale: {
    label: "Improvement",
    initial: "g2",
    half: true,
    when: onTable,
    options: offered("scales", [NONE, "None"]),
  },
  multiplier: { ...own, label: "Death rates at", initial: "100" },
  curve: {
    label: "Interest",
    initial: FLAT,
    when: isOwn,
    options: offered("curves", [FLAT, "A flat rate"]),
  },
  rate: {
    label: "Interest rate",
    initial: "5",
    unit: units.percent,
    slider: [0, 10, 0.05],
    when: () => isOwn() && f.curve.is(FLAT),
  },
  spread: {
    label: "Spread over the curve",
    initial: "0.75",
    unit: units.percent,
    slider: [0, 3, 0.05],
    when: () => isOwn() && !f.curve.is(FLAT),
  },
  load: { ...own, label: "Insurer's load", initial: "1" },
  premiumTax: { ...own, label: "Premium tax", initial: "0" },
  date: {
    label: "Valuation date",
    unit: units.date,
    optional: true,
    hint: "Leave it empty for today.",
  },
});

export const valuationDate = f.date;

export const basisGroup = group(
  { title: "Basis", summary: () => (isOwn() ? "My own assumptions" : f.name.text) },
  f,
);

function stored() {
  return catalog.bases.find(({ name }) => f.name.is(name));
}

function ownBasis() {
  const improvement = f.scale.is(NONE) ? undefined : { scale: f.scale };
  const mortality = onLaw()
    ? { type: "gompertz", modal_age: f.modalAge, dispersion: f.dispersion }
    : { type: "table", table: f.table, improvement };
  return {
    mortality: { ...mortality, multiplier: f.multiplier },
    interest: f.curve.is(FLAT)
      ? { type: "flat", rate: f.rate }
      : { type: "curve", name: f.curve, spread: f.spread },
    load: f.load,
    premium_tax: f.premiumTax,
  };
}

/** The basis in full, also when it is a stored one. */
export function spelledOut() {
  if (isOwn()) return ownBasis();
  const parts = ["mortality", "interest", "load", "premium_tax", "fee", "age_rule", "dependence"];
  return Object.fromEntries(parts.map((part) => [part, stored()[part]]));
}

/** What every request about the client starts with. */
export async function setting() {
  await loadCatalog();
  return { lives: lives(), basis: isOwn() ? ownBasis() : f.name, valuation_date: f.date };
}

/** For models that take one rate: in a curve's place, the rate that prices a life annuity alike. */
export async function flatSetting(api) {
  const common = await setting();
  const basis = spelledOut();
  if (basis.interest.type === "flat") return { common };
  const unloaded = { ...basis, load: 0, premium_tax: 0, fee: 0 };
  const { implied_rate: rate } = await api.post("analysis/moneys-worth", {
    ...common,
    basis: unloaded,
  });
  return {
    common: { ...common, basis: { ...basis, interest: { type: "flat", rate } } },
    flatNote: `This model takes one rate of interest: ${percent(rate, 2)} prices a life annuity as the basis's curve does.`,
  };
}

function describeMortality(mortality) {
  if (!mortality) return null;
  const { type, table, improvement, multiplier, age_shift: shift, male_weight: males } = mortality;
  const kinds = {
    table: () => `Table ${table}`,
    rates: () => "Rates given in the basis",
    gompertz: () =>
      `Gompertz law with modal age ${mortality.modal_age} and dispersion ${mortality.dispersion}`,
    makeham: () => `Makeham law with a = ${mortality.a}, b = ${mortality.b}, c = ${mortality.c}`,
  };
  return phrases(
    kinds[type](),
    improvement &&
      `improved by scale ${improvement.scale}${improvement.to_year ? ` to ${improvement.to_year}` : ""}`,
    males != null && `blended ${exactRate(males)} male`,
    multiplier !== 1 && `at ${exactRate(multiplier)} of its rates`,
    shift && `ages shifted by ${number(shift)}`,
  );
}

function describeInterest({ type, rate, name, spread, compounding }, curves) {
  const dated = curves.length === 1 ? ` of ${day(curves[0].date)}` : "";
  const kinds = {
    flat: `${exactRate(rate)} a year`,
    curve: `Curve ${name}${dated}`,
    points: "A curve given in the basis",
    segments: "Rates by term, given in the basis",
  };
  return phrases(
    kinds[type],
    compounding && compounding !== "annual" && `${compounding} compounding`,
    spread && `plus ${exactRate(spread)}`,
  );
}

/** Rows of [label, text]. `curves` are those that the answers pinned. */
export function describeBasis(curves) {
  const { mortality, interest, load, premium_tax: tax, fee, dependence } = resolve(spelledOut());
  return [
    [
      "Mortality",
      phrases(
        describeMortality(mortality),
        dependence && `a couple's deaths linked (theta ${dependence.theta})`,
      ),
    ],
    ["Interest", describeInterest(interest, curves)],
    [
      "Charges",
      phrases(
        `Load ${exactRate(load)}`,
        tax && `premium tax ${exactRate(tax)}`,
        fee && `fee ${money(fee)}`,
      ),
    ],
    ["About the basis", stored()?.description],
  ];
}
