/** Finds the storage form whose product is the fastest. The choice depends on the pattern alone. */
import { blocks } from "./blocks.ts";
import { diagonals } from "./diagonals.ts";
import { costOf, type Form, type Pattern } from "./form.ts";
import { compressedRows, denseRows } from "./rows.ts";
import { slices } from "./slices.ts";

/** The forms that can hold `pattern`, cheapest first. */
export function formsOf(pattern: Pattern): Form[] {
  return ranked(pattern, diagonals(pattern));
}

function ranked(pattern: Pattern, byDiagonals: Form | undefined): Form[] {
  return [
    denseRows(pattern),
    byDiagonals,
    blocks(pattern),
    slices(pattern),
    compressedRows(pattern),
  ]
    .filter((form) => form !== undefined)
    .sort((a, b) => a.cost - b.cost);
}

/** The cheapest form. Well-filled diagonals cannot be beaten, which saves looking further. */
export function bestForm(pattern: Pattern): Form {
  const form = diagonals(pattern);
  const unbeatable = costOf(pattern, pattern.col.length, { instructions: 6, bytes: 8 });
  return form && form.cost <= unbeatable ? form : ranked(pattern, form)[0];
}
