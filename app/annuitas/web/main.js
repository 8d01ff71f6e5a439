// Starts the workbench, and shows the view that the address names after its #.

import { fill, h } from "./core/dom.js";
import { forgetAll, onChange } from "./core/state.js";
import { compare } from "./views/compare.js";
import { data } from "./views/data.js";
import { plan } from "./views/plan.js";
import { products } from "./views/products.js";
import { quote } from "./views/quote.js";
import { waiting } from "./views/wait.js";

const views = new Map(Object.entries({ quote, compare, plan, wait: waiting, products, data }));
const byId = (id) => document.getElementById(id);
let current;

function route() {
  current = views.get(location.hash.slice(1)) ?? quote;
  document.title = `${current.title} · Annuitas`;
  for (const link of byId("views").children) {
    link.ariaCurrent = views.get(link.hash.slice(1)) === current ? "page" : null;
  }
  current.show(byId("workbench"));
  scrollTo(0, 0);
}

fill(
  byId("views"),
  [...views].map(([name, view]) => h("a", { href: `#${name}` }, view.title)),
);
byId("skip").addEventListener("click", () => current.results.focus());
byId("start-again").addEventListener("click", () => {
  if (!confirm("Clear everything typed in this tab, and start again?")) return;
  forgetAll();
  location.reload();
});
addEventListener("hashchange", route);
onChange((how) => current.refresh(how));
route();
