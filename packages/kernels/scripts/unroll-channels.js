// Writes `solve` and `generalResidual` of assembly/residuals.ts, for vector data, with the loops over
// channels unrolled for each small count. It stays a series of short passes over the tile: in one long pass
// each division would wait for the one before, and the matrix would not fit in the registers.
const CHANNEL_COUNTS = [1, 2, 3, 4, 5, 6, 7, 8];
// A number holds the product of this many pivots.
const PIVOTS_PER_PRODUCT = { single: 2, double: 4 };
// The entries of a complex vector that stay in registers beside the work on them.
const HELD = 2;

const range = (count) => [...Array(count).keys()];
const inGroups = (items) =>
  range(Math.ceil(items.length / HELD)).map((at) => items.slice(at * HELD, (at + 1) * HELD));

// A complex number is { re, im, sign }, worth re + i·sign·im; a real one has no `im`.
const conjugate = (a) => ({ ...a, sign: -a.sign });

/** Collects the lines of one pass, whose pointers `sigma`, `q`, `scratch` and `x` are at one frame. */
class Pass {
  lines = [];

  constructor(channels, pivotsPerProduct) {
    this.channels = channels;
    this.pivotsPerProduct = pivotsPerProduct;
  }

  value(expression) {
    return `t${this.lines.push(`const t${this.lines.length} = ${expression};`) - 1}`;
  }

  /** sum + sign·a·b, or its real part. */
  addProduct(sum, sign, a, b, realOnly) {
    const add = (sum, sign, a, b) => {
      if (!a || !b) return sum;
      if (!sum) return this.value(sign > 0 ? `mul(${a}, ${b})` : `v128.neg<Real>(mul(${a}, ${b}))`);
      return this.value(`${sign > 0 ? "mulAdd" : "mulSub"}(${sum}, ${a}, ${b})`);
    };
    const re = add(add(sum.re, sign, a.re, b.re), -sign * a.sign * b.sign, a.im, b.im);
    if (realOnly) return { re, sign: 1 };
    const im = add(add(sum.im, sign * b.sign, a.re, b.im), sign * a.sign, a.im, b.re);
    return { re, im, sign: 1 };
  }

  load(base, first, isReal, step = "PLANE") {
    const part = (index) => this.value(`v128.load(${base}, ${first + index} * ${step})`);
    return { re: part(0), im: isReal ? undefined : part(1), sign: 1 };
  }

  store(base, first, { re, im }) {
    this.lines.push(`v128.store(${base}, ${re}, ${first} * PLANE);`);
    if (im) this.lines.push(`v128.store(${base}, ${im}, ${first + 1} * PLANE);`);
  }

  planeOf(row, column) {
    if (row > column) return this.planeOf(column, row);
    return row === column ? row : this.channels + column * (column - 1) + 2 * row;
  }

  entry(row, column) {
    const stored = this.load("sigma", this.planeOf(row, column), row === column);
    return row > column ? conjugate(stored) : stored;
  }

  /** Stores 1 / pivot in its place, and multiplies the pivot into the determinant. */
  invert(pivot, entry) {
    const floored = this.value(`atLeast(${entry.re}, noise)`);
    const plane = 2 * this.channels + Math.floor(pivot / this.pivotsPerProduct);
    const isFirst = pivot % this.pivotsPerProduct === 0;
    const product = isFirst ? floored : `mul(${this.load("scratch", plane, true).re}, ${floored})`;
    this.store("scratch", plane, { re: product });
    this.store("sigma", pivot, { re: `div(one, ${floored})` });
  }

  toString() {
    const steps = { sigma: "VECTOR", q: "VECTOR", scratch: "VECTOR", x: "step" };
    const body = this.lines.join("\n");
    const used = Object.keys(steps).filter((name) => body.includes(`(${name},`));
    return `for (let ${used.map((name) => `${name} = ${name}Start`)}, end = ${used[0]} + span; ${used[0]} < end; ${used.map((name) => `${name} += ${steps[name]}`)}) {
      ${body}
    }`;
  }
}

/** One step of Gauss-Jordan's sweep. It ends with the next step's division, for which nothing waits. */
function sweep(pass, pivot) {
  const others = range(pass.channels).filter((row) => row !== pivot);
  const inverse = pass.entry(pivot, pivot).re;
  const held = new Map(others.slice(-HELD).map((row) => [row, pass.entry(row, pivot)]));
  for (const row of others) {
    const own = held.get(row) ?? pass.entry(row, pivot);
    const [re, im] = [own.re, own.im].map((part) => pass.value(`mul(${part}, ${inverse})`));
    const scaled = { ...own, re, im };
    for (const other of others.filter((other) => other >= row)) {
      const partner = other === row ? own : (held.get(other) ?? pass.entry(other, pivot));
      const entry = pass.entry(row, other);
      const updated = pass.addProduct(entry, -1, scaled, conjugate(partner), row === other);
      if (row === other && row === pivot + 1) pass.invert(row, updated);
      else pass.store("sigma", pass.planeOf(row, other), updated);
    }
    pass.store("sigma", pass.planeOf(row, pivot), scaled);
  }
  pass.store("sigma", pivot, { re: `v128.neg<Real>(${inverse})` });
}

/** Adds the terms of `columns` to y = −P·x. */
function applyInverse(pass, columns) {
  const x = columns.map((column) => pass.load("x", 2 * column, false, "COLUMN"));
  for (const row of range(pass.channels)) {
    const start = columns[0] === 0 ? {} : pass.load("scratch", 2 * row);
    const y = columns.reduce(
      (sum, column, index) => pass.addProduct(sum, 1, pass.entry(row, column), x[index]),
      start,
    );
    pass.store("scratch", 2 * row, y);
  }
}

/** Q = y·yᴴ − P in `columns`, and their terms of xᴴ·P·x. */
function storeResidual(pass, columns) {
  const y = new Map(columns.map((column) => [column, pass.load("scratch", 2 * column)]));
  for (const row of range(columns.at(-1) + 1)) {
    const own = y.get(row) ?? pass.load("scratch", 2 * row);
    if (y.has(row)) {
      const x = pass.load("x", 2 * row, false, "COLUMN");
      const minusFit = pass.addProduct({}, 1, conjugate(x), own, true);
      pass.lines.push(`fit = sub(fit, ${minusFit.re});`);
    }
    for (const column of columns.filter((column) => column >= row)) {
      const entry = pass.entry(row, column);
      const q = pass.addProduct(entry, 1, own, conjugate(y.get(column)), row === column);
      pass.store("q", pass.planeOf(row, column), q);
    }
  }
}

const SOLVE = "sigmaStart: usize, xStart: usize, noise: v128, scratchStart: usize";
const RESIDUAL = "qStart: usize, sigmaStart: usize, xStart: usize, scratchStart: usize";

function sourceFor(channels, pivotsPerProduct) {
  const groups = inGroups(range(channels));
  const passesOf = (writers) =>
    writers
      .map((write) => {
        const pass = new Pass(channels, pivotsPerProduct);
        write(pass);
        return pass;
      })
      .join("\n");
  return `function solve${channels}(${SOLVE}, span: i32): void {
    const step = ${2 * channels} * COLUMN;
    const one = hoisted(1);
    ${passesOf([
      (pass) => pass.invert(0, pass.entry(0, 0)),
      ...range(channels).map((pivot) => (pass) => sweep(pass, pivot)),
      ...groups.map((columns) => (pass) => applyInverse(pass, columns)),
    ])}
  }
  function residual${channels}(${RESIDUAL}, span: i32): v128 {
    const step = ${2 * channels} * COLUMN;
    let fit = hoisted(0);
    ${passesOf(groups.map((columns) => (pass) => storeResidual(pass, columns)))}
    for (let plane = 0; plane < ${Math.ceil(channels / pivotsPerProduct)}; plane++) {
      fit = add(fit, sumLogarithms(scratchStart + (${2 * channels} + plane) * PLANE, span));
    }
    return fit;
  }`;
}

/** A function that calls the one of its name for so many channels. */
function chooser(name, stem, parameters, result) {
  const names = parameters.replace(/: \w+/g, "");
  return `export function ${name}(${parameters}, channels: i32, span: i32): ${result} {
    switch (channels) {
      ${CHANNEL_COUNTS.map((count) => `case ${count}: return ${stem}${count}(${names}, span);`).join("\n")}
    }
    ${result === "void" ? "" : "return unreachable();"}
  }`;
}

/** The source of assembly/unrolled.ts. */
export function unrolledSource(precision) {
  return `import { add, atLeast, COLUMN, div, hoisted, mul, mulAdd, mulSub, sub, VECTOR } from "./lanes";
    import { Real } from "./precision";
    import { PLANE, sumLogarithms } from "./tile";
    export const MOST_UNROLLED_CHANNELS = ${CHANNEL_COUNTS.at(-1)};
    ${CHANNEL_COUNTS.map((count) => sourceFor(count, PIVOTS_PER_PRODUCT[precision])).join("\n")}
    ${chooser("unrolledSolve", "solve", SOLVE, "void")}
    ${chooser("unrolledResidual", "residual", RESIDUAL, "v128")}`;
}
