/**
 * A basis that is orthonormal only on paper, which lets a step read it once and not twice.
 *
 * The stored vectors W are merely well conditioned. Their inner products are measured, and give the
 * Cholesky factor R of WᴴW, so V = WR⁻¹ is orthonormal without being formed. That is all that GMRES
 * and FOM need: from the coordinates of each A·wₖ in V they find the usual iterate, as x₀ + W·y.
 */
import { add, div, mul, norm, type Scalar } from "../engine/scalar.ts";
import type { Vec } from "../engine/vec.ts";
import type { KrylovBasis } from "./basis.ts";
import { GrowingTriangle } from "./growing_triangle.ts";

/** A new vector is always made orthogonal to this many of the latest. If A is Hermitian, that is all. */
const LATEST = 2;
/**
 * The longest that a column of R⁻¹ may be. It bounds how far y can exceed the step that it stands
 * for, and so the rounding in a cycle. A vector that would break it is orthogonalized in full.
 */
const MAX_INVERSE = 8;
/** Pythagoras cannot tell the length of a remainder below this share of the whole. */
const LEAST_SINE = 1e-6;
/** A vector that this many sweeps leave unfit lies in the span. */
const MAX_SWEEPS = 6;

export class ImplicitBasis implements KrylovBasis {
  readonly vectors: Vec[] = [];
  invariant = false;
  readonly #R = new GrowingTriangle();
  readonly #lengths: number[] = [];

  start(v: Vec, norm: number): void {
    v.scale(1 / norm);
    this.#append(v, 1, [], 1);
  }

  get last(): Vec {
    return this.vectors[this.vectors.length - 1];
  }

  project(w: Vec): Scalar[] {
    return this.#R.solveAdjoint(w.project(this.vectors));
  }

  extend(w: Vec, negligible: number): Scalar[] {
    const W = this.vectors, R = this.#R;
    // The latest vectors are orthogonal to each other, so each can be taken out by itself.
    const latest = W.slice(-LATEST), lengths = this.#lengths.slice(-LATEST);
    const first = w.projectWithNorm(latest);
    const along = first.products.map((product, j) => div(product, lengths[j]));
    const weights = along.map((coordinate, j) => div(coordinate, lengths[j]));
    // The vector that was offered is V·h + scale·w from here on.
    const h = R.times(weights);
    let scale = subtract(w, weights, latest, remainderOf(first.norm, along, LEAST_SINE));
    for (let sweeps = 1; scale > 0; sweeps++) {
      const { products, norm: length } = w.projectWithNorm(W);
      const inside = R.solveAdjoint(products), c = R.solve(inside);
      const outside = remainderOf(length, inside, 0);
      for (let i = 0; i < h.length; i++) h[i] = add(h[i], mul(scale, inside[i]));
      if (scale * length <= negligible * norm(h) || sweeps > MAX_SWEEPS) {
        this.invariant = true;
        return [...h, scale * outside];
      }
      if (Math.hypot(1, norm(c)) <= MAX_INVERSE * outside) {
        this.#append(w, length, inside, outside);
        return [...h, scale * outside];
      }
      scale *= subtract(w, c, W, Math.max(outside, LEAST_SINE * length));
    }
    this.invariant = true;
    return [...h, 0];
  }

  #append(w: Vec, length: number, inside: Scalar[], outside: number): void {
    this.vectors.push(w);
    this.#lengths.push(length);
    this.#R.push(inside, outside);
  }
}

/** What is left of a vector's length without its `coordinates`, but at least `leastSine` of it. */
function remainderOf(length: number, coordinates: readonly Scalar[], leastSine: number): number {
  const cosine = length && norm(coordinates) / length;
  return length * Math.sqrt(Math.max(1 - cosine * cosine, leastSine * leastSine));
}

/** w ← (w − W·c)/size, which spares a pass to normalize it. Returns `size`. */
function subtract(w: Vec, c: readonly Scalar[], W: readonly Vec[], size: number): number {
  if (size > 0) w.addCombination(c.map((cj) => div(cj, -size)), W, 1 / size);
  return size;
}
