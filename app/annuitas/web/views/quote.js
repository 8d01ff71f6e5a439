// What a premium buys, or what an income costs.

import { action, statusLine } from "../core/action.js";
import { forgetAnswers, request, send } from "../core/api.js";
import { loadLibrary } from "../core/chart.js";
import { Refusal } from "../core/faults.js";
import { resolve } from "../core/form.js";
import * as format from "../core/format.js";
import { changed, onChange, recall, remember } from "../core/state.js";
import { View } from "../core/view.js";
import { assumptions } from "../common/assumptions.js";
import { basisGroup } from "../common/basis.js";
import { clientGroup } from "../common/client.js";
import { illustrate, illustration } from "./quote/illustration.js";
import { groups, paperwork } from "./quote/inputs.js";
import { optionsPanel } from "./quote/options.js";
import { pricePanel, priceRequest } from "./quote/price.js";
import { taxPanel } from "./quote/tax.js";

const SAVED = "quote.saved";
const status = statusLine();
const newAttempt = () => crypto.getRandomValues(new Uint32Array(4)).join("-");
let attempt = newAttempt();

/** The last saved quote, while the screen shows its request, its figures and its reference. */
function savedQuote() {
  const saved = recall(SAVED);
  const { sent, price } = pricePanel.data ?? {};
  const onScreen = [sent, price?.premium, price?.payment, paperwork.reference.value];
  return saved?.of === JSON.stringify(onScreen) ? saved : null;
}

async function save() {
  const body = await priceRequest();
  const sent = resolve(body);
  const call = request("POST", "quotes", {
    body: { ...body, reference: paperwork.reference, valid_days: paperwork.validDays },
    // Until an input changes, a second click or a retry returns the same quote.
    headers: { "Idempotency-Key": attempt },
  });
  const key = attempt;
  const { id, expires_at, premium, payment, reference, offer } = await send(call);
  remember(SAVED, { id, expires_at, of: JSON.stringify([sent, premium, payment, reference]) });
  if (key === attempt && !savedQuote()) {
    forgetAnswers(); // stored assumptions have changed since the screen was priced
    changed();
  }
  const figures = `${format.cents(Number(offer.payment))} a payment for ${format.cents(Number(offer.premium))}`;
  return `Saved as quote ${id}: ${figures}, valid until ${format.moment(expires_at)}.`;
}

async function print() {
  await loadLibrary();
  if (!pricePanel.isReady)
    throw new Refusal([{ detail: "There is nothing to print until the quote has been priced." }]);
  window.print();
}

onChange(() => {
  attempt = newAttempt();
  status.replaceChildren();
});
addEventListener("beforeprint", () => illustration.isConnected && illustrate(savedQuote()));

export const quote = new View({
  title: "Quote",
  purpose: "What a premium buys, or what an income costs.",
  inputs: [clientGroup, ...groups, basisGroup],
  content: [status, pricePanel, optionsPanel, taxPanel],
  actions: [
    action("Print", status, print),
    action("Save quote", status, save, { kind: "primary" }),
  ],
  paper: illustration,
  assumptions,
});
