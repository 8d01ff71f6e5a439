// Lists what a program written against one OpenAPI document would lose in another.
// node bin/breaking-changes.js openapi/released.json openapi/openapi.json
import { readFileSync } from "node:fs";
import { apiCompare } from "api-smart-diff";

const [before, after] = process.argv.slice(2).map((path) => JSON.parse(readFileSync(path, "utf8")));

function breaks({ type, action, path }) {
  if (path[0] !== "paths" || path.includes("examples")) return false;
  // Unknown fields and parameters are refused, so none may go; and an answer may always grow.
  if (action === "remove" && ["properties", "parameters"].includes(path.at(-2))) return true;
  if (action === "add" && path.includes("responses") && path.at(-2) === "required") return false;
  return type === "breaking" || path.at(-1) === "operationId";
}

const breaking = apiCompare(before, after).diffs.filter(breaks);
for (const { action, path } of breaking) console.error(`Breaking: ${action} ${path.join(" ")}`);
process.exitCode = breaking.length ? 1 : 0;
