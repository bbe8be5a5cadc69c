/** Every kernel and storage form against a plain loop, at sizes around the block and chunk widths. */
import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { toParts, toVector } from "../../lib/common/vectors.ts";
import { formsOf } from "../../lib/engine/forms/choice.ts";
import { multiply } from "../../lib/engine/pass.ts";
import { stageProduct } from "../../lib/engine/product.ts";
import { stageSubstitution } from "../../lib/engine/triangles/substitution.ts";
import { triangleOf } from "../../lib/engine/triangles/triangle.ts";
import { scheduleOf } from "../../lib/engine/triangles/schedule.ts";
import { Workspace } from "../../lib/engine/workspace.ts";
import { compress, identityMatrix, select, transpose } from "../../lib/operators/csr.ts";
import { scaled, sum } from "../../lib/operators/csr_algebra.ts";
import { assertClose, distance, dot, norm, pairs, plus, times } from "../support/dense.ts";
import { random, randomVector } from "../support/random.ts";

const size = fc.constantFrom(0, 1, 2, 3, 7, 8, 9, 31, 64, 1023, 1024, 1025, 2051);
const setting = fc.record({
  n: size,
  seed: fc.nat(1e6),
  complex: fc.boolean(),
  threads: fc.constantFrom(1, 2),
});
const check = (numRuns, ...property) => fc.assert(fc.property(...property), { seed: 1, numRuns });

const read = (v) => pairs(toVector(v.read()));
const pair = (s) => typeof s === "number" ? [s, 0] : [s.re, s.im];

function filled(workspace, next, n) {
  const v = workspace.vector(n);
  v.write(toParts("v", randomVector(next, n, workspace.complex)));
  return v;
}

/** Entries on a few diagonals if `banded`, and anywhere if not. */
function randomMatrix(next, rows, cols, { banded = false, complex = false }) {
  const offsets = [0, 1, -1, 9, -9, cols - 1, 1 - rows], row = [], col = [];
  for (let i = 0; i < rows && cols > 0; i++) {
    for (const offset of offsets) {
      const j = banded ? i + offset : Math.floor(Math.abs(next()) * cols);
      if (j >= 0 && j < cols && next() > -0.6) row.push(i), col.push(j);
    }
  }
  return compress(rows, cols, row, col, toParts("values", randomVector(next, row.length, complex)));
}

function plainProduct(A, x) {
  return Array.from({ length: A.rows }, (_, i) => {
    let total = [0, 0];
    for (let k = A.rowStart[i]; k < A.rowStart[i + 1]; k++) {
      total = plus(total, times([A.re[k], A.im?.[k] ?? 0], x[A.col[k]]));
    }
    return total;
  });
}

Deno.test("combinations, inner products and norms", () => {
  check(
    80,
    setting,
    fc.nat(19),
    ({ n, seed, complex, threads }, count) =>
      Workspace.run({ complex, threads }, (workspace) => {
        const next = random(seed), scalar = () => complex ? { re: next(), im: next() } : next();
        const [y, z, ...V] = Array.from({ length: count + 2 }, () => filled(workspace, next, n));
        const [beta, ...c] = Array.from({ length: count + 1 }, scalar), columns = V.map(read);
        const expected = read(y).map((yi, i) =>
          c.reduce(
            (total, cj, j) => plus(total, times(pair(cj), columns[j][i])),
            times(pair(beta), yi),
          )
        );
        y.scale(beta);
        y.addCombination(c, V);
        assertClose(y.norm(), norm(expected));
        assert(distance(read(y), expected) <= 1e-14 * norm(expected));
        const near = (actual, wanted) => assert(distance(actual.map(pair), wanted) <= 1e-13 * n);
        const [withY, withZ] = y.projectWith(z, V);
        near(withY, columns.map((v) => dot(v, expected)));
        near(withZ, columns.map((v) => dot(v, read(z))));
        near(y.project(V), withY.map(pair));
        near([y.realDot(z)], [[dot(expected, read(z))[0], 0]]);
      }),
  );
});

Deno.test("more vectors than one pass can hold", () => {
  Workspace.run({ complex: false }, (workspace) => {
    const next = random(1), V = Array.from({ length: 4000 }, () => filled(workspace, next, 3));
    const y = workspace.vector(3), columns = V.map(read);
    y.combine(V.map(() => 1), V);
    assertClose(read(y), columns.reduce((total, v) => total.map((a, i) => plus(a, v[i]))));
    assertClose(y.project(V), columns.map((v) => dot(v, read(y))));
  });
});

Deno.test("a norm neither overflows nor underflows", () => {
  for (const s of [1e-320, 1e-170, 1e170, 3e307]) {
    Workspace.run({ complex: true }, (workspace) => {
      const v = workspace.vector(2);
      v.write({ re: Float64Array.of(3 * s, 0), im: Float64Array.of(0, 4 * s) });
      assertClose(v.norm() / s, 5, 1e-15);
    });
  }
});

Deno.test("every storage form gives the product of a plain loop", () => {
  const seen = new Set();
  const compare = (A, next, threads) => {
    for (const form of formsOf(A).filter((form) => form.cost < 1e7)) {
      Workspace.run({ complex: false, threads }, (workspace) => {
        const staged = workspace.stage(A, (A, allocate) => form.stage(A.re, allocate));
        const x = filled(workspace, next, A.cols), y = filled(workspace, next, A.rows);
        const expected = plainProduct(A, read(x));
        for (const adds of [false, true]) multiply(y.span, y.planes[0], staged, x.planes[0], adds);
        // The norm reads the padding too, which must still be zero.
        assertClose(y.norm(), 2 * norm(expected));
        assert(distance(read(y), expected.map((a) => plus(a, a))) <= 1e-13 * norm(expected));
        seen.add(staged.code);
      });
    }
  };
  check(120, setting, size, fc.boolean(), ({ n, seed, threads }, cols, banded) => {
    const next = random(seed);
    compare(randomMatrix(next, n, cols, { banded }), next, threads);
  });
  compare(randomMatrix(random(1), 50, 200_000, {}), random(2), 1);
  for (const n of [5, 16, 1030]) {
    const T = compress(n, n, [0, 1, 1, n - 1, 2, n - 2], [1, 0, n - 1, 1, n - 2, 2], {
      re: Float64Array.of(1, 1, 2, 2, 3, 3),
    });
    compare(T, random(n), 1);
  }
  assert.equal(seen.size, 5);
});

Deno.test("fusing a chain of products and updates does not change it", () => {
  check(
    30,
    setting,
    fc.boolean(),
    ({ n, seed, complex, threads }, banded) =>
      Workspace.run({ complex, threads }, (workspace) => {
        const next = random(seed), A = randomMatrix(next, n, n, { banded, complex });
        const apply = stageProduct(A, workspace),
          x = filled(workspace, next, n),
          y = workspace.vector(n);
        let expected = read(x);
        for (let step = 0; step < 3; step++) {
          apply(x, y);
          x.add(1, y);
          expected = plainProduct(A, expected).map((a, i) => plus(a, expected[i]));
        }
        assert(distance(read(x), expected) <= 1e-13 * norm(expected));
      }),
  );
});

Deno.test("substitution inverts a triangular matrix, in place too", () => {
  check(
    60,
    setting,
    fc.boolean(),
    fc.boolean(),
    ({ n, seed, complex }, lower, complexMatrix) =>
      Workspace.run({ complex }, (workspace) => {
        const next = random(seed),
          A = randomMatrix(next, n, n, { complex: complex && complexMatrix });
        const T = sum(select(A, (i, j) => lower ? j <= i : j >= i), 9, identityMatrix(n));
        const solve = stageSubstitution(triangleOf(T), workspace), x = filled(workspace, next, n);
        const y = workspace.vector(n), b = read(x);
        solve(x, y);
        assert(distance(plainProduct(T, read(y)), b) <= 1e-14 * norm(b));
        solve(x, x);
        assert.deepEqual(read(x), read(y));
      }),
  );
});

Deno.test("two threads share a large triangular solve, and change no bit", () => {
  const grid = (n, offsets, keep = () => true) => {
    const next = random(n), row = [], col = [];
    for (let i = 0; i < n; i++) {
      for (const offset of offsets(i)) {
        if (i >= offset && keep(i, offset, next)) row.push(i), col.push(i - offset);
      }
    }
    return compress(n, n, row, col, { re: randomVector(next, row.length) });
  };
  const inLine = (side) => (i, offset) => offset !== 1 || i % side > 0;
  const cases = [
    [grid(200 * 200, () => [1, 200], inLine(200)), true],
    [
      grid(
        34 ** 3,
        () => [1, 34, 34 * 34],
        (i, offset) => offset === 34 * 34 || Math.floor(i / offset) % 34 > 0,
      ),
      true,
    ],
    // Dependencies that spread both ways, as on a mesh, need many epochs.
    [grid(90_000, () => [1, 899, 900, 901], (_i, _offset, next) => next() > -0.2), true],
    [grid(140_000, () => [1, 35_000], inLine(35_000)), undefined],
    [grid(60_000, () => [1]), false],
  ];
  for (const [strict, shared] of cases) {
    const n = strict.rows, lower = sum(strict, 5, identityMatrix(n));
    for (const T of [lower, transpose(lower), scaled({ re: 1, im: 1 }, lower)]) {
      const { order, sides } = scheduleOf(triangleOf(T));
      assert.equal(new Set(order).size, n);
      if (shared !== undefined) assert.equal(sides[1].length > 0, shared);
      const [one, two] = [1, 2].map((threads) =>
        Workspace.run({ complex: !!T.im, threads }, (workspace) => {
          const x = filled(workspace, random(1), n), y = workspace.vector(n), b = read(x);
          const solve = stageSubstitution(triangleOf(T), workspace);
          for (let repeat = 0; repeat < 20; repeat++) (y.zero(), solve(x, y));
          assert(distance(plainProduct(T, read(y)), b) <= 1e-14 * norm(b));
          return y.read();
        })
      );
      assert.deepEqual(two, one);
    }
  }
});
