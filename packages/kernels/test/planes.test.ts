import { analysePlanes, median, synthesisePlanes, withPlanes } from "@fasst/kernels/operations";
import { createRandom, createTensor } from "@fasst/tensor";
import { blur, columnSums, mapPlane, reverseAxes, rowOf, sumOf } from "@fasst/tensor/arrays";
import { describe, expect, test } from "vitest";
import { multiply } from "../dist/index.js";

const random = createRandom(1);
const noise = (...shape) => createTensor(shape, () => 0.1 + random.uniform());

describe.each([
  ["single", 1e-5],
  ["double", 1e-12],
])("planes in %s precision", (precision, tolerance) => {
  const inSpace = (job, threads = 1) => withPlanes({ threads, precision }, job);
  const expectNear = (found, expected) => {
    const { shape, data } = found.read?.() ?? found;
    expect(shape).toEqual(expected.shape);
    const misses = data.map((value, at) => {
      return Math.abs(value - expected.data[at]) / (1 + Math.abs(expected.data[at]));
    });
    expect(Math.max(...misses)).toBeLessThan(tolerance);
  };

  describe.each([
    [1, 1],
    [1, 9],
    [7, 1],
    [16, 16],
    [35, 21],
  ])("of %i × %i", (rows, columns) => {
    const [a, b] = [noise(rows, columns), noise(rows, columns)];
    const [row, column] = [noise(columns).data, noise(rows).data];
    const each = (value) => mapPlane(a, value);
    const entry = (band, frame) =>
      (frame >= 0 && frame < columns && a.data[band * columns + frame]) || 0;

    test("a formula has its value in each bin, with rows and columns for all", () =>
      inSpace((space) => {
        const [x, y] = [space.load(a), space.load(b, 2)];
        const shared = x
          .minus(y)
          .abs()
          .plusProduct(space.row(row).root(), space.column(column).rest());
        expectNear(
          shared
            .squared()
            .over(y.atMost(1))
            .plus(shared.atLeast(0.5).log())
            .plus(x.times(3).rounded()),
          each((at, band, frame) => {
            const [u, v] = [a.data[at], 2 * b.data[at]];
            const own = Math.abs(u - v) + Math.sqrt(row[frame]) * (1 - column[band]);
            return own ** 2 / Math.min(v, 1) + Math.log(Math.max(own, 0.5)) + Math.round(3 * u);
          }),
        );
        expectNear(
          x.raised(-2.5),
          each((at) => a.data[at] ** -2.5),
        );
        expectNear(
          x.shareOf(y),
          each((at) => Math.min(1, a.data[at] / (2 * b.data[at]))),
        );
        expectNear(
          x.times(0).shareOf(y.times(0)),
          each(() => 0),
        );
      }));

    test("rows and frames move, with zeros from beyond the edges", () =>
      inSpace((space) => {
        const x = space.load(a);
        for (const side of [1, -1]) {
          expectNear(
            x.neighbour(side),
            each((_, band, frame) => entry(band, frame + side)),
          );
          expectNear(
            x.shifted(side),
            each((_, band, frame) => entry(band + side, frame)),
          );
        }
        const pairs = (_, band, frame) => entry(2 * band, frame) + entry(2 * band + 1, frame);
        expectNear(x.pooled([0, 2, 4]), mapPlane({ shape: [2, columns] }, pairs));
        expectNear(
          x.atRows([0, -1, 0]),
          mapPlane({ shape: [3, columns] }, (_, band, frame) => entry(-(band % 2), frame)),
        );
        const places = Array.from(row, (value) => Math.floor(100 * value) % columns);
        expectNear(
          x.atFrames(places),
          each((_, band, frame) => entry(band, places[frame])),
        );
        expectNear(
          x.slice(rows >> 1, rows).withRows(rows + 2, 5),
          mapPlane(
            { shape: [rows + 2, columns] },
            (_, band, frame) => entry(band + (rows >> 1), frame) || 5,
          ),
        );
      }));

    test("sums, blurs, medians and products are those of plain arrays", () =>
      inSpace(async (space) => {
        // The padding of a row is then not 0.
        const x = space.load(a).plus(1).minus(space.constant(1, { rows, columns }).log().plus(1));
        const lifted = x.plus(1);
        expectNear({ data: x.columnSums() }, { data: columnSums(a) });
        const sums = column.map((_, band) => sumOf(rowOf(a, band)) + columns);
        expectNear({ data: space.rowSums([x, lifted])[1] }, { data: sums });
        for (const [bands, frames] of [
          [2, 0],
          [0, 3],
          [0.7, 1],
        ])
          expectNear(x.blur(bands, frames), blur(a, bands, frames));
        for (const axis of ["bands", "frames"])
          expectNear(x.median(axis, 7, 0.3), median(a, axis, 7, 0.3));
        const weights = noise(rows, 19);
        expectNear(
          x.mixedBy(space.load(reverseAxes(weights))),
          await multiply(reverseAxes(weights), a),
        );
        expectNear(x.weighedBy(space.load(weights)), await multiply(reverseAxes(weights), a));
      }));
  });

  test("the exponential has a small relative error, and is 0 where it would be denormal", () =>
    inSpace((space) => {
      const powers = Float64Array.from({ length: 400 }, (_, at) => at / 4 - 39);
      const ratios = space
        .row(powers)
        .exp()
        .read()
        .data.map((own, at) => own / Math.exp(powers[at]));
      expectNear({ data: ratios }, { data: ratios.map(() => 1) });
      expect(space.constant(-1e4).exp().total()).toBe(0);
    }));

  test("a transform gives the DFT of each windowed frame, and comes back", () =>
    inSpace((space) => {
      const [hop, frames] = [12, 37];
      const window = new Float64Array(2 * hop).map(
        (_, at) => Math.sin((Math.PI * (at + 0.5)) / (2 * hop)) / Math.sqrt(2 * hop),
      );
      const framing = { window, edgeGain: 1 / Math.sqrt(2 * hop), start: -hop / 2, frames };
      const samples = noise(hop * frames).data;
      const parts = analysePlanes(space, samples, framing);
      [Math.cos, (angle) => -Math.sin(angle)].forEach((wave, part) => {
        const bins = Float64Array.from({ length: hop + 1 }, (_, bin) =>
          sumOf(
            window.map(
              (gain, at) => gain * samples[17.5 * hop + at] * wave((Math.PI * bin * at) / hop),
            ),
          ),
        );
        expectNear({ data: bins.map((_, bin) => parts[part].entries()[bin][18]) }, { data: bins });
      });
      const back = new Float64Array(samples.length);
      synthesisePlanes(
        back,
        parts.map((part) => part.times(2)),
        framing,
      );
      expectNear({ data: back }, { data: samples.map((sample) => 2 * sample) });
    }));

  test("what is kept outlives the planes that it was made of, on any number of threads", async () => {
    const values = noise(300, 200);
    const job = (space) => {
      const { smooth } = space.keep(() => ({
        smooth: space.load(values).blur(1, 1).slice(5, 290),
      }));
      space.measure(() => space.load(noise(300, 200)).blur(1, 1).total());
      return smooth.read();
    };
    const one = await inSpace(job);
    expectNear(one, { shape: [285, 200], data: blur(values, 1, 1).data.subarray(1000, 58_000) });
    expect((await inSpace(job, 2)).data).toEqual(one.data);
  });

  test("planes of different sizes are refused", () =>
    inSpace((space) =>
      expect(() => space.load(noise(3, 4)).plus(space.load(noise(2, 4)))).toThrow(/3 and 2/),
    ));
});
