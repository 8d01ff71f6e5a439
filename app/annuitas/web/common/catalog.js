// The names of what the server stores, for the fields that choose among them.

import { ask, everyItem, request } from "../core/api.js";

const LISTS = {
  bases: "bases",
  tables: "mortality-tables",
  scales: "improvement-scales",
  curves: "yield-curves",
};
const get = (path, query) => ask(request("GET", path, { query }));

export const catalog = { bases: [], tables: [], scales: [], curves: [] };

/** Cheap after the first time, until an upload makes the page forget its answers. */
export async function loadCatalog() {
  const load = async ([kind, path]) => (catalog[kind] = (await everyItem(get, path)).items);
  await Promise.all(Object.entries(LISTS).map(load));
}

export const namesOf = (kind) => catalog[kind].map(({ name }) => [name, name]);
