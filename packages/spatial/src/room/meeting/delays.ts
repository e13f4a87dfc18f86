/** The frequencies of some bins, in hertz. */
export interface Frequencies {
  readonly first: number;
  readonly step: number;
}

/** The delay between two microphones is read from these frequencies, where a voice is strong. */
const DELAY = { lowestHertz: 500, highestHertz: 4000, longestSeconds: 1.2e-3, stepSeconds: 2e-5 };

/** The delay, in seconds, that best explains a cross-spectrum: a real and an imaginary part for each bin. */
export function strongestDelay(cross: Float64Array, hertz: Frequencies): number {
  const { lowestHertz, highestHertz, longestSeconds, stepSeconds } = DELAY;
  const [first, end] = [lowestHertz, highestHertz].map((edge) =>
    Math.min(cross.length / 2, Math.round((edge - hertz.first) / hertz.step)),
  );
  let best = { delay: 0, strength: -Infinity };
  for (let delay = -longestSeconds; delay <= longestSeconds; delay += stepSeconds) {
    let strength = 0;
    for (let bin = Math.max(0, first); bin < end; bin++) {
      const angle = 2 * Math.PI * delay * (hertz.first + bin * hertz.step);
      strength += cross[2 * bin] * Math.cos(angle) + cross[2 * bin + 1] * Math.sin(angle);
    }
    if (strength > best.strength) best = { delay, strength };
  }
  return best.delay;
}
