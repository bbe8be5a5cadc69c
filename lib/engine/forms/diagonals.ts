/** Storage by diagonals, for stencils. There are no indices to read. */
import { type Allocate, stageWords } from "../cache.ts";
import { BLOCK, DIAGONALS } from "../layout.ts";
import { doublesAt, memory } from "../machine.ts";
import type { StagedMatrix } from "../pass.ts";
import { padded } from "../vec.ts";
import { costOf, type Form, type Pattern } from "./form.ts";

const MAX_DIAGONALS = 64;

/**
 * [cols, count, first and end of the rows that meet every diagonal], then [address, offset] for each
 * diagonal, whose entry i lies in row i. If the matrix is symmetric, a diagonal below the main one is
 * the memory of its mirror image, shifted.
 */
export function diagonals(pattern: Pattern): Form | undefined {
  const { rows, cols } = pattern, slot = new Uint8Array(rows + cols);
  const offsets = offsetsOf(pattern, slot);
  if (!offsets) return undefined;
  offsets.forEach((offset, d) => slot[offset + rows] = d);
  const entries = offsets.length * rows, count = offsets.length;

  const stage = (values: Float64Array, allocate: Allocate): StagedMatrix => {
    // Where each diagonal starts, in doubles. An odd count of lines spreads them over the cache.
    const fresh = (): number => allocate(8 * BLOCK * (padded(rows) / BLOCK + 2 | 1)) / 8 + BLOCK;
    const starts = Int32Array.from(offsets, (offset) => offset >= 0 ? fresh() : 0);
    const below = offsets.filter((offset) => offset < 0);
    let mirrored = rows === cols &&
      offsets.every((offset, d) => offset === -offsets[count - 1 - d]);
    if (mirrored) {
      below.forEach((offset, d) => starts[d] = starts[count - 1 - d] + offset);
      mirrored = write(pattern, values, slot, starts, true);
    }
    if (!mirrored) {
      below.forEach((_, d) => starts[d] = fresh());
      write(pattern, values, slot, starts, false);
    }
    const inside = count === 0
      ? [0, 0]
      : [padded(Math.max(0, -offsets[0])), Math.max(0, cols - offsets[count - 1]) & -BLOCK];
    const table = offsets.flatMap((offset, d) => [8 * starts[d], offset]);
    const address = stageWords([cols, count, ...inside, ...table], allocate);
    const diagonal = rows === cols && offsets.every((offset) => offset === 0);
    return { code: DIAGONALS, address, entries, diagonal };
  };
  return {
    name: "diagonals",
    cost: costOf(pattern, entries, { instructions: 5, bytes: 7 }),
    stage,
  };
}

/** The offsets j − i at which there are entries, ascending, unless they are too many. */
function offsetsOf({ rows, rowStart, col }: Pattern, seen: Uint8Array): number[] | undefined {
  const offsets: number[] = [];
  for (let first = 0; first < rows && offsets.length <= MAX_DIAGONALS; first += BATCH) {
    findOffsets(rowStart, col, first, Math.min(rows, first + BATCH), seen, offsets);
  }
  return offsets.length > MAX_DIAGONALS ? undefined : offsets.sort((a, b) => a - b);
}

/** V8 optimizes a function that is called often much better than one long loop. */
const BATCH = 256;

function findOffsets(
  rowStart: Int32Array,
  col: Int32Array,
  from: number,
  to: number,
  seen: Uint8Array,
  offsets: number[],
): void {
  const rows = rowStart.length - 1;
  for (let i = from, k = rowStart[from]; i < to; i++) {
    for (const end = rowStart[i + 1]; k < end; k++) {
      if (seen[col[k] - i + rows]) continue;
      seen[col[k] - i + rows] = 1;
      offsets.push(col[k] - i);
    }
  }
}

/** If `mirrored`, it only compares the entries below the diagonal, and gives up if they differ. */
function write(
  { rows, rowStart, col }: Pattern,
  values: Float64Array,
  slot: Uint8Array,
  starts: Int32Array,
  mirrored: boolean,
): boolean {
  const all = doublesAt(0, memory.buffer.byteLength / 8);
  /** The non-zeros above the diagonal, less those that have been matched below. */
  let unmatched = 0;
  for (let first = 0; first < rows && !Number.isNaN(unmatched); first += BATCH) {
    unmatched += writeRows(
      rowStart,
      col,
      values,
      slot,
      starts,
      all,
      mirrored,
      first,
      Math.min(rows, first + BATCH),
    );
  }
  return unmatched === 0;
}

function writeRows(
  rowStart: Int32Array,
  col: Int32Array,
  values: Float64Array,
  slot: Uint8Array,
  starts: Int32Array,
  all: Float64Array,
  mirrored: boolean,
  from: number,
  to: number,
): number {
  const rows = rowStart.length - 1;
  let unmatched = 0;
  for (let i = from, k = rowStart[from]; i < to; i++) {
    for (const end = rowStart[i + 1]; k < end; k++) {
      const offset = col[k] - i, place = starts[slot[offset + rows]] + i, value = values[k];
      if (mirrored && offset < 0) {
        if (all[place] !== value) return NaN;
        if (value !== 0) unmatched--;
      } else {
        all[place] = value;
        if (offset > 0 && value !== 0) unmatched++;
      }
    }
  }
  return unmatched;
}
