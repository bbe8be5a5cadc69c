/** A small upper triangular matrix that grows by columns, with a real diagonal. */
import { imag, real, type Scalar } from "../engine/scalar.ts";

/** Its loops are O(k²) in every step of a solve, so they run on plain doubles and not on `Scalar`. */
export class GrowingTriangle {
  /** The columns, one after another. `#im` stays empty while all are real. */
  #re: Float64Array = new Float64Array(8);
  #im: Float64Array = new Float64Array();
  #size = 0;

  /** Appends the column whose entries above the diagonal are `above`. */
  push(above: readonly Scalar[], diagonal: number): void {
    const k = this.#size++, start = startOf(k);
    this.#re = withRoom(this.#re, start + k + 1);
    if (this.#im.length > 0 || above.some(isComplex)) this.#im = withRoom(this.#im, start + k + 1);
    for (let i = 0; i < k; i++) this.#re[start + i] = real(above[i]);
    if (this.#im.length > 0) { for (let i = 0; i < k; i++) this.#im[start + i] = imag(above[i]); }
    this.#re[start + k] = diagonal;
  }

  /** R·c, where c gives the last few entries of a vector that is otherwise zero. */
  times(c: readonly Scalar[]): Scalar[] {
    const complex = this.#load([], c), k = this.#size, rRe = this.#re, rIm = this.#im;
    for (let j = k - c.length; j < k; j++) {
      const cRe = real(c[j - k + c.length]), cIm = imag(c[j - k + c.length]);
      for (let i = 0, at = startOf(j); i <= j; i++, at++) {
        re[i] += complex ? rRe[at] * cRe - rIm[at] * cIm : rRe[at] * cRe;
        if (complex) im[i] += rRe[at] * cIm + rIm[at] * cRe;
      }
    }
    return unload(k, complex);
  }

  /** R⁻¹b. */
  solve(b: readonly Scalar[]): Scalar[] {
    const complex = this.#load(b, b), k = this.#size, rRe = this.#re, rIm = this.#im;
    for (let j = k - 1; j >= 0; j--) {
      const start = startOf(j), xRe = re[j] /= rRe[start + j], xIm = im[j] /= rRe[start + j];
      for (let i = 0, at = start; i < j; i++, at++) {
        re[i] -= complex ? rRe[at] * xRe - rIm[at] * xIm : rRe[at] * xRe;
        if (complex) im[i] -= rRe[at] * xIm + rIm[at] * xRe;
      }
    }
    return unload(k, complex);
  }

  /** R⁻ᴴb. */
  solveAdjoint(b: readonly Scalar[]): Scalar[] {
    const complex = this.#load(b, b), k = this.#size, rRe = this.#re, rIm = this.#im;
    for (let j = 0, at = 0; j < k; j++, at++) {
      let xRe = re[j], xIm = im[j];
      for (let i = 0; i < j; i++, at++) {
        xRe -= complex ? rRe[at] * re[i] + rIm[at] * im[i] : rRe[at] * re[i];
        if (complex) xIm -= rRe[at] * im[i] - rIm[at] * re[i];
      }
      re[j] = xRe / rRe[at];
      im[j] = xIm / rRe[at];
    }
    return unload(k, complex);
  }

  /** Sets the scratch vector to `start`, and says whether work on `operand` is complex. */
  #load(start: readonly Scalar[], operand: readonly Scalar[]): boolean {
    const k = this.#size, complex = this.#im.length > 0 || operand.some(isComplex);
    if (complex) this.#im = withRoom(this.#im, startOf(k));
    re = withRoom(re, k);
    im = withRoom(im, k);
    for (let i = 0; i < k; i++) {
      re[i] = i < start.length ? real(start[i]) : 0;
      im[i] = i < start.length ? imag(start[i]) : 0;
    }
    return complex;
  }
}

let re: Float64Array = new Float64Array(32), im: Float64Array = new Float64Array(32);

function unload(length: number, complex: boolean): Scalar[] {
  const list = [];
  for (let i = 0; i < length; i++) list.push(complex ? { re: re[i], im: im[i] } : re[i]);
  return list;
}

function isComplex(a: Scalar): boolean {
  return typeof a !== "number";
}

function startOf(column: number): number {
  return column * (column + 1) / 2;
}

function withRoom(array: Float64Array, length: number): Float64Array {
  if (array.length >= length) return array;
  const larger = new Float64Array(4 * length);
  larger.set(array);
  return larger;
}
