// The formulas of docs/model.md, evaluated literally, bin by bin. Complex numbers are [re, im].
export const plus = (a, b) => [a[0] + b[0], a[1] + b[1]];
export const times = (a, b) => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
export const range = (count) => [...Array(count).keys()];
export function build(rows, columns, entry) {
  const matrix = [];
  for (let r = 0; r < rows; r++) {
    const row = [];
    for (let c = 0; c < columns; c++) row.push(entry(r, c));
    matrix.push(row);
  }
  return matrix;
}
const each = (a, entry) => build(a.length, a[0].length, entry);
export const add = (a, b, gain = 1) => each(a, (r, c) => plus(a[r][c], times([gain, 0], b[r][c])));
export const adjoint = (a) => build(a[0].length, a.length, (r, c) => [a[c][r][0], -a[c][r][1]]);
export const diagonal = (values) =>
  build(values.length, values.length, (r, c) => [r === c ? values[r] : 0, 0]);
export const trace = (a) => a.reduce((sum, row, index) => sum + row[index][0], 0);
const pick = (a, rows, columns) => rows.map((r) => columns.map((c) => a[r][c]));
const realPart = (a) => each(a, (r, c) => [a[r][c][0], 0]);
export const product = (...factors) =>
  factors.reduce((a, b) =>
    build(a.length, b[0].length, (r, c) => {
      let sum = [0, 0];
      for (let k = 0; k < b.length; k++) sum = plus(sum, times(a[r][k], b[k][c]));
      return sum;
    }),
  );

/** Gauss-Jordan elimination of a positive definite matrix. */
export function invert(matrix) {
  const size = matrix.length;
  const identity = diagonal(Array(size).fill(1));
  const rows = matrix.map((row, index) => [...row, ...identity[index]]);
  let logDeterminant = 0;
  for (const k of range(size)) {
    const pivot = rows[k][k][0];
    logDeterminant += Math.log(pivot);
    rows[k] = rows[k].map((entry) => times(entry, [1 / pivot, 0]));
    for (const r of range(size)) {
      const gain = times(rows[r][k], [-1, 0]);
      if (r !== k) rows[r] = rows[r].map((entry, c) => plus(entry, times(gain, rows[k][c])));
    }
  }
  return { inverse: rows.map((row) => row.slice(size)), logDeterminant };
}

const NAMES = ["frequencyBlobs", "frequencyWeights", "timeWeights", "timeBlobs"];
const toRows = ({ shape, data }) => build(shape[0], shape[1], (r, c) => data[r * shape[1] + c]);
const transpose = (a) => build(a[0].length, a.length, (r, c) => a[c][r]);
const chain = (matrices) =>
  matrices.reduce((a, b) =>
    build(a.length, b[0].length, (r, c) => {
      let sum = 0;
      for (let k = 0; k < b.length; k++) sum += a[r][k] * b[k][c];
      return sum;
    }),
  );
const matricesOf = (factor) => NAMES.flatMap((name) => factor[name] ?? []);

function factorsPower(factors, { bins, frames }) {
  const planes = factors.map((factor) =>
    chain(matricesOf(factor).map(({ value }) => toRows(value))),
  );
  return build(bins, frames, (f, n) => planes.reduce((power, plane) => power * plane[f][n], 1));
}

export function power(components, grid) {
  const planes = components.map(({ factors }) => factorsPower(factors, grid));
  return build(grid.bins, grid.frames, (f, n) =>
    planes.reduce((sum, plane) => sum + plane[f][n], 0),
  );
}

/** One pass of M ← M ⊙ (Bᵀ·(E·up)·Dᵀ / Bᵀ·(E·down)·Dᵀ), with [up, down] = weigh(f, n, v). */
export function updateSpectra(components, grid, weigh) {
  for (const { factors } of components) {
    for (const factor of factors) {
      const matrices = matricesOf(factor);
      matrices.forEach(({ adapt, value, freeColumns }, position) => {
        if (adapt === "fixed") return;
        const v = power(components, grid);
        const others = factorsPower(
          factors.filter((other) => other !== factor),
          grid,
        );
        const transposed = (list) =>
          list.map((matrix) => transpose(toRows(matrix.value))).reverse();
        const [up, down] = [0, 1].map((half) =>
          chain([
            ...transposed(matrices.slice(0, position)),
            each(
              v,
              (f, n) => Math.max(others[f][n], 1e-50) * weigh(f, n, Math.max(v[f][n], 1e-50))[half],
            ),
            ...transposed(matrices.slice(position + 1)),
          ]).flat(),
        );
        value.data.forEach((entry, index) => {
          if (freeColumns && !freeColumns.includes(index % value.shape[1])) return;
          value.data[index] = entry * (up[index] / Math.max(down[index], 1e-50));
        });
      });
    }
  }
}

export function observed({ planes, layout, channels, frames }, f, n) {
  const at = (plane) => planes[plane][f * frames + n];
  if (layout === "vector") {
    const x = build(channels, 1, (i) => [at(2 * i), at(2 * i + 1)]);
    return product(x, adjoint(x));
  }
  return build(channels, channels, (i, j) => {
    const [low, high] = [Math.min(i, j), Math.max(i, j)];
    return [at(low * channels + high), Math.sign(j - i) * at(high * channels + low)];
  });
}

function mixingIndex({ mixing, blockFrames, value }, { bins, frames }, i, r, f, n) {
  let index = i * value.shape[1] + r;
  if (mixing === "convolutive") index = index * bins + f;
  if (blockFrames) index = index * Math.ceil(frames / blockFrames) + Math.floor(n / blockFrames);
  return index;
}

/** One iteration on `model`, in place. Returns the log-likelihood and the learnt noise. */
export function iterate(covariance, model, noise) {
  const { channels, bins, frames } = covariance;
  const spatial = model.spatialComponents;
  const members = spatial.map((_, j) => model.spectralComponents.filter((c) => c.spatial === j));
  const v = members.map((components) => power(components, covariance));
  const columns = spatial.flatMap(({ value }, j) => range(value.shape[1]).map((r) => ({ j, r })));
  const columnsOf = (test) => range(columns.length).filter((c) => test(columns[c].j));
  const mixingAt = (f, n) =>
    build(channels, columns.length, (i, c) => {
      const component = spatial[columns[c].j];
      const index = mixingIndex(component, covariance, i, columns[c].r, f, n);
      return [component.value.data[index], component.value.imag?.[index] ?? 0];
    });

  let logLikelihood = 0;
  const sites = build(bins, frames, (f, n) => {
    const [A, Cx] = [mixingAt(f, n), observed(covariance, f, n)];
    const V = diagonal(columns.map(({ j }) => v[j][f][n]));
    const sigma = add(product(A, V, adjoint(A)), diagonal(Array(channels).fill(noise[f])));
    const { inverse: P, logDeterminant } = invert(sigma);
    logLikelihood -=
      (trace(product(P, Cx)) + logDeterminant + channels * Math.log(Math.PI)) / (bins * frames);
    const Q = add(product(P, Cx, P), P, -1);
    const traces = spatial.map((_, j) => {
      const Aj = pick(
        A,
        range(channels),
        columnsOf((source) => source === j),
      );
      return trace(product(Aj, adjoint(Aj), Q));
    });
    return {
      f,
      n,
      Cx,
      traces,
      Rxs: product(Cx, P, A, V),
      Rss: add(product(V, adjoint(A), Q, A, V), V),
    };
  });

  for (const varying of [false, true]) {
    for (const kind of ["instantaneous", "convolutive"]) {
      const inGroup = (j) =>
        spatial[j].adapt === "free" &&
        spatial[j].mixing === kind &&
        !!spatial[j].blockFrames === varying;
      const u = columnsOf(inGroup);
      if (u.length === 0) continue;
      const sums = new Map();
      for (const { f, n, Rxs, Rss } of sites.flat()) {
        const others = mixingAt(f, n).map((row) =>
          row.map((entry, c) => (u.includes(c) ? [0, 0] : entry)),
        );
        const terms = [
          pick(add(Rxs, product(others, Rss), -1), range(channels), u),
          pick(Rss, u, u),
        ];
        const key = mixingIndex(spatial[columns[u[0]].j], covariance, 0, 0, f, n);
        sums.set(key, {
          f,
          n,
          terms: terms.map((term, k) => (sums.has(key) ? add(sums.get(key).terms[k], term) : term)),
        });
      }
      for (const { f, n, terms } of sums.values()) {
        const [top, bottom] = kind === "instantaneous" ? terms.map(realPart) : terms;
        product(top, invert(bottom).inverse).forEach((row, i) =>
          row.forEach(([re, im], k) => {
            const component = spatial[columns[u[k]].j];
            const index = mixingIndex(component, covariance, i, columns[u[k]].r, f, n);
            component.value.data[index] = re;
            if (component.value.imag) component.value.imag[index] = im;
          }),
        );
      }
    }
  }

  const learnt = sites.map((row) =>
    row.reduce((sum, { f, n, Cx, Rxs, Rss }) => {
      const A = mixingAt(f, n);
      const energy =
        trace(Cx) - 2 * trace(product(A, adjoint(Rxs))) + trace(product(A, Rss, adjoint(A)));
      return sum + energy / (channels * frames);
    }, 0),
  );

  members.forEach((components, j) => {
    const weigh = (f, n, now) => {
      const [traceQ, old] = [sites[f][n].traces[j], v[j][f][n]];
      return [Math.abs(old + (old ** 2 * traceQ) / spatial[j].value.shape[1]) / now ** 2, 1 / now];
    };
    updateSpectra(components, covariance, weigh);
  });
  return { logLikelihood, learnt };
}
