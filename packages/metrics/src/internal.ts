// For the benchmarks. It is no part of the public API.
export { matchStems } from "./match.js";
