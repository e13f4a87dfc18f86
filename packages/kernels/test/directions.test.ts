import { cholesky, createRandom, invertHermitian } from "@fasst/tensor";
import { concatenate, dot, range, sumOf } from "@fasst/tensor/arrays";
import { describe, expect, it } from "vitest";
import {
  analyseBins,
  analyseChannel,
  nearestRows,
  withDirections,
} from "../dist/operations/index.js";

const { normal, uniform } = createRandom(1);
const draw = (length: number, next: () => number) => Float64Array.from({ length }, next);

function expectNear(got: ArrayLike<number>, wanted: ArrayLike<number>, most = 1e-5) {
  expect(got.length).toBe(wanted.length);
  const errors = Array.from(got, (value, at) => Math.abs(value - wanted[at]));
  expect(Math.max(...errors)).toBeLessThan(most);
}

describe.each([
  { channels: 1, bins: 1, frames: 1, blockFrames: 1, level: 1 },
  { channels: 2, bins: 9, frames: 205, blockFrames: 150, level: 1e-60 },
  { channels: 5, bins: 11, frames: 44, blockFrames: 7, level: 1e60 },
])("directions at %j", ({ channels, bins, frames, blockFrames, level }) => {
  const planes = range(2 * channels).map(() => draw(bins * frames, () => level * normal()));
  for (const plane of planes) plane.fill(0, 3, 5);
  const spectrogram = { planes, bins, frames };
  const weights = planes[0].map((_, at) => (at % 205 > 60 && at % 205 < 140 ? 0 : uniform()));
  const [blocks, size, spread] = [Math.ceil(frames / blockFrames), channels ** 2, 0.01];
  const energy = (at: number) => sumOf(planes.map((plane) => plane[at] ** 2));
  const outers = range(bins * frames).map((at) =>
    Float64Array.from(range(2 * size), (entry) => {
      const [row, column] = [Math.floor((entry % size) / channels), entry % channels];
      const [a, b, c, d] = [2 * row, 2 * row + 1, 2 * column, 2 * column + 1].map(
        (plane) => planes[plane][at],
      );
      return (entry < size ? a * c + b * d : b * c - a * d) / energy(at) || 0;
    }),
  );
  const sum = (bin: number, weight: (n: number) => number) =>
    outers[0].map((_, entry) =>
      sumOf(
        range(frames).map(
          (n) => weights[bin * frames + n] * weight(n) * outers[bin * frames + n][entry],
        ),
      ),
    );
  const covariance = (bin: number, weight: (n: number) => number) => {
    const own = sum(bin, weight);
    const mean = sumOf(range(channels).map((row) => own[row * (channels + 1)])) / channels;
    const isDiagonal = (at: number) => at < size && at % (channels + 1) === 0;
    if (mean === 0) return own.map((_, at) => Number(isDiagonal(at)));
    return own.map((value, at) => ((1 - spread) * value) / mean + (isDiagonal(at) ? spread : 0));
  };
  const tensorOf = (matrix: Float64Array) => ({
    shape: [channels, channels],
    data: matrix.subarray(0, size),
    imag: matrix.subarray(size, 2 * size),
  });
  /** In each frame, zᴴ·R⁻¹·z·(det R)^(1/I). */
  const formsOf = (bin: number, matrix: Float64Array) => {
    const { inverse, determinant } = invertHermitian(tensorOf(matrix));
    const entries = concatenate([inverse.data, inverse.imag]);
    return range(frames).map(
      (n) => dot(entries, outers[bin * frames + n]) * determinant ** (1 / channels) + 1e-12,
    );
  };
  const sharesOf = (parts: number[][]) =>
    parts.map((own) => own.map((part, n) => part / sumOf(parts.map((other) => other[n]))));
  const blends = range(blocks).map(() => draw(blocks, uniform));
  const blockOf = (n: number) => Math.floor(n / blockFrames);

  it("have their power, and sums for chosen bins and blocks", () => {
    const [gains, choice] = [
      draw(frames, uniform),
      { first: bins >> 2, step: 2, count: 1 + (bins >> 2) },
    ];
    withDirections(spectrogram, (directions) => {
      expectNear(
        directions.power().map((power) => power / level ** 2),
        weights.map((_, at) => energy(at) / channels / level ** 2),
        1e-12,
      );
      const wanted = range(choice.count).flatMap((at) =>
        range(blocks).map((block) =>
          sum(choice.first + 2 * at, (n) => (blockOf(n) === block ? gains[n] : 0)),
        ),
      );
      const sums = directions.weigh(weights, gains).sums({ blockFrames }, choice);
      expectNear(sums, concatenate(wanted));
    });
  });

  it("give the roots of blended covariances as a mixing", () => {
    const { shape, data, imag } = withDirections(spectrogram, (directions) =>
      directions.weigh(weights).mixing(spread, { blockFrames, blends }),
    );
    const roots = range(bins).flatMap((bin) =>
      blends.map((own) => cholesky(tensorOf(covariance(bin, (n) => own[blockOf(n)])))),
    );
    expect(shape).toEqual([channels, channels, bins, blocks]);
    expectNear(
      data,
      range(size).flatMap((entry) => roots.map((root) => root.data[entry])),
    );
    expectNear(
      imag,
      range(size).flatMap((entry) => roots.map((root) => root.imag[entry])),
    );
  });

  it("are fitted by an angular Gaussian", () => {
    const wanted = range(bins).map((bin) => {
      const forms = formsOf(
        bin,
        covariance(bin, () => 1),
      );
      return covariance(bin, (n) => 1 / forms[n]);
    });
    withDirections(spectrogram, (directions) =>
      expectNear(directions.weigh(weights).covariances(spread, 2), concatenate(wanted)),
    );
  });

  it("have shares under covariances, and likelihoods under their mixtures", () => {
    const seats = range(3).map((seat) =>
      range(bins).map((bin) => covariance(bin, (n) => 1 + Math.sin(n * seat))),
    );
    const shares = range(bins).map((bin) =>
      sharesOf(seats.map((seat) => formsOf(bin, seat[bin]).map((form) => form ** -channels))),
    );
    const [covariances, gains] = [
      seats.map(concatenate),
      [
        [0, 0, 1],
        [0.4, 0.7, 0],
      ],
    ];
    withDirections(spectrogram, (directions) => {
      directions.shares(covariances).forEach((plane, seat) =>
        expectNear(
          plane,
          shares.flatMap((own) => own[seat]),
        ),
      );
      const likelihoods = directions.weigh(weights).likelihoods({ covariances, gains, least: 0.1 });
      const wanted = gains.flatMap((own) =>
        range(frames).map((n) =>
          sumOf(
            shares.map((bin, at) => {
              const [mixed, weight] = [
                sumOf(own.map((gain, seat) => gain * bin[seat][n])),
                weights[at * frames + n],
              ];
              return Math.log(0.1 + weight * mixed + (1 - weight) * bin[2][n]);
            }),
          ),
        ),
      );
      expectNear(concatenate(likelihoods).map(Math.log), wanted, 1e-4);
    });
  });

  it("divide powers anew, under mixings that may change", () => {
    const powers = range(2).map(() => draw(bins * frames, () => level * uniform()));
    const blocking = [{}, { blockFrames, blends }];
    const wanted = range(bins).map((bin) => {
      const own = powers.map((power) => [...power.subarray(bin * frames, (bin + 1) * frames)]);
      const inBlocks = blends.map((row) =>
        formsOf(
          bin,
          covariance(bin, (n) => row[blockOf(n)]),
        ),
      );
      const forms = [
        formsOf(
          bin,
          covariance(bin, () => 1),
        ),
        range(frames).map((n) => inBlocks[blockOf(n)][n]),
      ];
      const shares = sharesOf(
        sharesOf(own).map((priors, at) =>
          priors.map((prior, n) => (prior + 1e-6) / forms[at][n] ** 3),
        ),
      );
      return own.map((row, at) =>
        row.map(
          (power, n) => (0.2 * power + 0.8 * shares[at][n] * (own[0][n] + own[1][n])) / level,
        ),
      );
    });
    withDirections(spectrogram, (directions) => {
      const places = blocking.map((own) => ({
        ...own,
        value: directions.weigh(weights).mixing(spread, own),
      }));
      directions.divide(powers, { places, exponent: 3, kept: 0.2 });
    });
    powers.forEach((plane, at) =>
      expectNear(
        plane.map((power) => power / level),
        wanted.flatMap((own) => own[at]),
        1e-4,
      ),
    );
  });

  it.each([
    { isPrior: false, length: bins * frames },
    { isPrior: true, length: frames },
  ])("are clustered by EM, with %j", ({ isPrior, length }) => {
    const starts = range(3).map(() => draw(length, () => 1e-90 * uniform()));
    const wanted = range(bins).map((bin) => {
      const first = sharesOf(
        starts.map((own) => range(frames).map((n) => own[(bin * frames + n) % length])),
      );
      let [shares, forms] = [first, first.map((own) => own.map(() => 1))];
      for (let iteration = 0; iteration < 3; iteration++) {
        forms = shares.map((own, at) =>
          formsOf(
            bin,
            covariance(bin, (n) => own[n] / forms[at][n]),
          ),
        );
        const priorOf = (at: number, n: number) =>
          isPrior ? first[at][n] : sumOf(shares[at]) / frames;
        shares = sharesOf(
          forms.map((own, at) => own.map((form, n) => (priorOf(at, n) + 1e-6) / form ** channels)),
        );
      }
      return shares.map((own) =>
        own.map((share, n) => 1 / 3 + weights[bin * frames + n] * (share - 1 / 3)),
      );
    });
    withDirections(spectrogram, (directions) =>
      directions.weigh(weights).cluster({ starts, iterations: 3, isPrior, spread }),
    ).forEach((plane, source) =>
      expectNear(
        plane,
        wanted.flatMap((own) => own[source]),
        1e-4,
      ),
    );
  });
});

it("roots the covariance of copied and dead channels under the faintest loading", () => {
  const [re, im] = [draw(300, normal), draw(300, normal)];
  const planes = [re, im, re, im, re.map(() => 0), im.map(() => 0)];
  const { data, imag } = withDirections({ planes, bins: 3, frames: 100 }, (directions) =>
    directions.weigh(re.map(() => 1)).mixing(1e-12),
  );
  expect([...data, ...imag].every(Number.isFinite)).toBe(true);
  for (const entry of [0, 4, 8]) expect(data[3 * entry]).toBeGreaterThanOrEqual(1e-6);
});

it.each([
  { count: 3, length: 1, runLength: 3 },
  { count: 51, length: 37, runLength: 3 },
])(
  "finds the rows that are most alike outside their run, at %j",
  ({ count, length, runLength }) => {
    const rows = range(count).map(() => draw(length, () => normal() / Math.sqrt(length)));
    const { indices, likenesses } = nearestRows(rows, 5, runLength);
    rows.forEach((row, own) => {
      const wanted = range(count)
        .filter((other) => Math.floor(other / runLength) !== Math.floor(own / runLength))
        .sort((one, other) => dot(row, rows[other]) - dot(row, rows[one]))
        .slice(0, 5);
      expect([...indices.subarray(5 * own, 5 * own + wanted.length)]).toEqual(wanted);
      const products = range(5).map((at) => (at in wanted ? dot(row, rows[wanted[at]]) : 0));
      expectNear(likenesses.subarray(5 * own, 5 * own + 5), products);
    });
  },
);

it.each([1, 1e-40])("analyses chosen bins of an STFT at a level of %d", (level) => {
  const channels = range(2).map(() => draw(24 * 37, () => level * normal()));
  const framing = { window: draw(48, uniform), start: -12, frames: 37, edgeGain: 0.5 };
  const choice = { first: 3, step: 2, count: 11 };
  const wanted = channels.flatMap((samples) => {
    const planes = range(2).map(() => new Float64Array(25 * 37));
    analyseChannel(planes, samples, framing);
    return planes.map((plane) => plane.filter((_, at) => at >= 3 * 37 && Math.floor(at / 37) % 2));
  });
  analyseBins({ sampleRate: 8000, channels }, framing, choice).forEach((plane, at) =>
    expectNear(plane, wanted[at], 1e-4 * level),
  );
});
