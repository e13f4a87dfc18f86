/**
 * For the Node processes that tests run in. Their jobs are short, so with V8's usual settings two
 * fifths of their time goes into optimising code and collecting garbage. Results do not change.
 */
export const V8_FLAGS = [
  "--no-turbo-inlining",
  "--min-semi-space-size=32",
  "--max-semi-space-size=32",
  "--initial-old-space-size=1024",
  "--no-flush-bytecode",
  "--single-threaded-gc",
];

/** The same for the pages and workers of Chromium. */
export const CHROMIUM_V8_FLAGS = "--js-flags=--no-turbo-inlining --no-maglev-inlining";
