/** Small matrices that several tests share. */

export const S = [[5, 2, 0], [2, 6, 1], [0, 1, 4]];
export const N = [[4, 1, 0], [-2, 5, 1], [0, 3, 6]];
/** S times this is (1, −7, 10), and N times it is (2, −9, 12). */
export const SOLUTION = [1, -2, 3];

export const ORTHOGONALIZATIONS = [
  "cgs",
  "mgs",
  "mgs-selective",
  "mgs-twice",
  "householder",
  "cgs2",
  "implicit",
];

export function rowsOf(n, entry) {
  return Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => entry(i, j)));
}

export const diag = (...d) => rowsOf(d.length, (i, j) => i === j ? d[i] : 0);
export const cyclicShift = (n, weight = 1) => rowsOf(n, (i, j) => i === (j + 1) % n ? weight : 0);

/** The 1-D Laplacian with Neumann ends. Constants are its null space. */
export function neumann(n) {
  return rowsOf(n, (i, j) => i === j ? (i % (n - 1) ? 2 : 1) : Math.abs(i - j) === 1 ? -1 : 0);
}

/** Hébert's example: Wilkinson's matrix of order 21, his M₁ ≈ A, and the row sums. */
export function wilkinson() {
  const A = rowsOf(21, (i, j) => i === j ? Math.abs(10 - i) : Math.abs(i - j) === 1 ? 1 : 0);
  const M1 = rowsOf(21, (i, j) => i === j || [i, j].every((k) => k >= 9 && k <= 11) ? A[i][j] : 0);
  return { A, M1, b: A.map((row) => row.reduce((sum, a) => sum + a)) };
}
