// A view's requests, as commands for a POSIX shell.

import { button, h, openDialog } from "./dom.js";
import { currentKey } from "./key.js";

const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

function command({ method, url, json, file }) {
  return [
    `curl${method === "GET" ? "" : ` -X ${method}`} ${quoted(url)}`,
    currentKey() && '-H "Authorization: Bearer $ANNUITAS_KEY"',
    json && "-H 'Content-Type: application/json'",
    json && `-d ${quoted(json)}`,
    file && `--data-binary ${quoted(`@./${file.name}`)}`,
  ]
    .filter(Boolean)
    .join(" \\\n  ");
}

export async function copyAsCurl(calls) {
  const text = [...new Set(calls.map(command))].join("\n\n");
  const code = h("pre", { tabindex: 0, role: "region", "aria-label": "Commands" }, text);
  const status = h("p", { role: "status" });
  const dialog = openDialog(
    "The requests behind this view",
    status,
    text && code,
    currentKey() && h("p.hint", "Your key is left out. Set ANNUITAS_KEY to it."),
    h(
      "div.actions",
      button("Close", () => dialog.close(), { kind: "primary", autofocus: true }),
    ),
  );
  dialog.classList.add("wide");
  if (!text) {
    status.textContent = "There are none until the inputs can be read.";
    return;
  }
  try {
    await navigator.clipboard.writeText(text);
    status.textContent = "Copied to the clipboard.";
  } catch {
    // Browsers offer the clipboard only over HTTPS and on this machine.
    getSelection().selectAllChildren(code);
    status.textContent = "Selected: press Ctrl+C or ⌘C to copy.";
  }
}
