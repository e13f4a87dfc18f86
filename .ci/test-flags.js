/**
 * For the Node processes that tests run in. Their jobs are short, so with V8's usual settings two
 * fifths of their time goes into optimising code and collecting garbage. Results do not change.
 */
export const V8_FLAGS = [
  "--no-turbo-inlining",
  "--min-semi-space-size=32",
  "--max-semi-space-size=32",
  "--initial-old-space-size=1024",
  "--single-threaded-gc",
];
