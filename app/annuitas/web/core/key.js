// The API key. It is kept for this tab only, and leaves it only in the Authorization header.

import { button, h, openDialog } from "./dom.js";
import { tabItem } from "./state.js";

const item = tabItem("annuitas.key");
const forget = document.getElementById("forget-key");
let asking = null;

export const currentKey = item.get;

function keep(key) {
  item.set(key);
  forget.hidden = key === null;
}

forget.hidden = currentKey() === null;
forget.addEventListener("click", () => {
  keep(null);
  location.reload();
});

function ask(reason) {
  const wasRefused = currentKey() !== null;
  keep(null);
  const input = h("input", {
    id: "key",
    type: "password",
    required: true,
    autocomplete: "off",
    pattern: "\\s*[!-~]+\\s*",
    title: "A key has only letters, digits and punctuation.",
  });
  const dialog = openDialog(
    "This server needs a key",
    h(
      "form",
      { method: "dialog", onsubmit: () => keep(input.value.trim()) },
      h("p", "Your administrator can make one. It is kept until you close this tab."),
      h("label.label", { for: "key" }, "API key"),
      input,
      wasRefused && h("p.error", { role: "alert" }, "That key is unknown or revoked."),
      // With no keys yet, the server says how to make the first.
      reason.includes("keys create") && h("p.hint", reason),
      h(
        "div.actions",
        button("Cancel", () => dialog.close()),
        h("button.primary", "Continue"),
      ),
    ),
  );
  return new Promise((done) => dialog.addEventListener("close", done));
}

/** After a 401 for the key `refused`: whether there is another to try. Callers share one dialog. */
export async function replaceKey(refused, reason) {
  if (asking || currentKey() === refused || currentKey() === null) {
    asking ??= ask(reason).finally(() => (asking = null));
    await asking;
  }
  return currentKey() !== null;
}
