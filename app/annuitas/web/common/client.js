// The client: one life or two, entered once for all views.

import { fields, group } from "../core/form.js";
import { capital, day, number } from "../core/format.js";
import { axes } from "../core/plot.js";
import * as units from "../core/units.js";

export const client = fields("client", {
  lives: {
    label: "Income for",
    initial: "one",
    segmented: true,
    options: [
      ["one", "One life"],
      ["two", "A couple"],
    ],
  },
  given: {
    label: "Enter",
    initial: "age",
    half: true,
    options: [
      ["age", "Age"],
      ["birth", "Birth date"],
    ],
  },
  currency: {
    label: "Currency sign",
    initial: "$",
    half: true,
    options: ["$", "£", "€"].map((sign) => [sign, sign]),
  },
});

export const isCouple = () => client.lives.is("two");
const byAge = () => client.given.is("age");

const person = (key, label, { age, sex }, when) =>
  fields(key, {
    age: {
      label: label("age"),
      initial: age,
      unit: units.years,
      half: true,
      when: () => when() && byAge(),
    },
    birth: {
      label: label("birth date"),
      unit: units.date,
      half: true,
      when: () => when() && !byAge(),
    },
    sex: {
      label: label("sex"),
      initial: sex,
      half: true,
      when,
      options: [
        ["male", "Male"],
        ["female", "Female"],
      ],
    },
  });

const people = [
  person("client", capital, { age: "65", sex: "male" }, () => true),
  person("partner", (what) => `Partner's ${what}`, { age: "63", sex: "female" }, isCouple),
];
const present = () => people.slice(0, isCouple() ? 2 : 1);

export const lives = () =>
  present().map(({ age, birth, sex }) => ({ ...(byAge() ? { age } : { birth_date: birth }), sex }));

export function describeClient() {
  const describe = ({ age, birth, sex }) =>
    `${sex.is("male") ? "man" : "woman"} ${byAge() ? `aged ${number(age.value, 2)}` : `born ${day(birth.value)}`}`;
  return capital(present().map(describe).join(" and "));
}

export const clientGroup = group(
  { title: "Client", open: true, summary: describeClient },
  client.lives,
  ...people,
  client.given,
  client.currency,
);

/** Turns an answer's years from now into the first life's age. */
export function timeline({ assumptions: { ages } }) {
  return {
    at: (years) => ages[0] + years,
    axis: (settings) => axes.number(ages.length > 1 ? "Client's age" : "Age", settings),
    // Charts stop when the youngest would be 105: beyond that they show only a thin tail.
    covers: (years) => years <= Math.max(105 - Math.min(...ages), 10),
  };
}
