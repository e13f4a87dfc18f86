// @precision single double
// The DFTs of a strip's rows of windowed frames that lie half a window apart. A frame's even
// samples pass for real parts and its odd ones for imaginary parts, so a DFT has `hop` entries.
//
// `turns` holds the cosine and sine of πk / hop. `places` holds the offset in `scratch` of each of the
// hop + 1 frequencies after a DFT, and `rows` that of each bin's real part in `spectra`.
import { ENTRY } from "../complex";
import { transform, twist } from "../fft";
import { COLUMN, LANES, NUMBER, SINGLE, VECTOR } from "../lanes";
import { narrowed } from "../narrowing";
import { Real } from "../precision";

// @inline
function scatter(to: usize, entry: usize, frameStep: i32, imagStep: i32, frames: i32): void {
  if (frameStep == NUMBER && NUMBER * frames == COLUMN) {
    for (let lanes = 0; lanes < COLUMN; lanes += VECTOR) {
      v128.store(to + lanes, v128.load(entry + lanes));
      v128.store(to + imagStep + lanes, v128.load(entry + lanes, COLUMN));
    }
    return;
  }
  for (const end = entry + NUMBER * frames; entry < end; entry += NUMBER, to += frameStep) {
    store<Real>(to, load<Real>(entry));
    store<Real>(to + imagStep, load<Real>(entry, COLUMN));
  }
}

/** Two samples of as many frames as a vector has lanes, which lie `step` bytes apart. */
// @inline
function storeWindowed(entry: usize, from: usize, step: i32, gains: v128): void {
  const a = f64x2.mul(gains, v128.load(from)),
    b = f64x2.mul(gains, v128.load(from + step));
  if (SINGLE) {
    const upper = narrowed(a, b);
    const lower = narrowed(
      f64x2.mul(gains, v128.load(from + 2 * step)),
      f64x2.mul(gains, v128.load(from + 3 * step)),
    );
    v128.store(entry, v128.shuffle<f32>(upper, lower, 0, 2, 4, 6));
    v128.store(entry, v128.shuffle<f32>(upper, lower, 1, 3, 5, 7), COLUMN);
  } else {
    v128.store(entry, v128.shuffle<f64>(a, b, 0, 2));
    v128.store(entry, v128.shuffle<f64>(a, b, 1, 3), COLUMN);
  }
}

/** Writes the spectra of `frames` frames of `samples`, which are doubles and must hold a hop more than a strip has rows. */
export function analyseFrames(
  spectra: usize,
  rows: usize,
  frameStep: i32,
  imagStep: i32,
  frames: i32,
  samples: usize,
  window: usize,
  hop: i32,
  radices: usize,
  turns: usize,
  places: usize,
  scratch: usize,
): void {
  const half = f64x2.splat(0.5);
  // A whole cache line at a time, as those of all frames compete for one place in the cache.
  for (let line = 0; line < 16 * hop; line += COLUMN) {
    const end = min(line + COLUMN, 16 * hop);
    for (
      let lanes = 0, frame = samples;
      lanes < COLUMN;
      lanes += VECTOR, frame += 8 * LANES * hop
    ) {
      for (
        let at = line, entry = scratch + 8 * line + lanes;
        at < end;
        at += VECTOR, entry += ENTRY
      ) {
        storeWindowed(entry, frame + at, 8 * hop, f64x2.mul(half, v128.load(window + at)));
      }
    }
  }
  transform(scratch, hop, radices, turns, 4 * NUMBER);
  memory.copy(scratch + hop * ENTRY, scratch, ENTRY);
  for (let low = 0, high = hop; low <= high; low++, high--) {
    const up = scratch + load<u32>(places + 4 * low),
      down = scratch + load<u32>(places + 4 * high);
    twist(up, down, turns + 2 * NUMBER * low);
    scatter(spectra + load<u32>(rows + 4 * low), up, frameStep, imagStep, frames);
    scatter(spectra + load<u32>(rows + 4 * high), down, frameStep, imagStep, frames);
  }
}
