// Between single and double samples. JavaScript converts shared memory a number at a time.
import { VECTOR } from "../lanes";
import { narrowed } from "../narrowing";

/** Rounds `count` doubles to singles. The count is a multiple of 4. */
export function narrowSamples(out: usize, source: usize, count: i32): void {
  for (const end = out + 4 * count; out < end; out += VECTOR, source += 2 * VECTOR)
    v128.store(out, narrowed(v128.load(source), v128.load(source, VECTOR)));
}

/** The other way. */
export function widenSamples(out: usize, source: usize, count: i32): void {
  for (const end = out + 8 * count; out < end; out += VECTOR, source += 8)
    v128.store(out, f64x2.promote_low_f32x4(v128.load64_zero(source)));
}
