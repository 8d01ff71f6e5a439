// The data behind the prices: add to it, and look at it.

import { group } from "../core/form.js";
import { View } from "../core/view.js";
import { basisGroup } from "../common/basis.js";
import { booksPanel } from "./data/books.js";
import { curvePanel, historyPanel, shown, tablePanel } from "./data/stored.js";
import { uploadPanel } from "./data/upload.js";

export const data = new View({
  title: "Market and data",
  purpose: "The tables, curves and quotes behind the prices, and books of policies.",
  inputs: [
    group(
      { title: "Charts", open: true, summary: () => `${shown.table.text}, ${shown.curve.text}` },
      shown,
    ),
    basisGroup,
  ],
  content: [uploadPanel, tablePanel, curvePanel, historyPanel, booksPanel],
});
