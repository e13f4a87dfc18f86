import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";
import { V8_FLAGS } from "./.ci/test-flags.js";

const ALL = ["{packages,apps}/*/test/**/*.test.ts", "docs/test/**/*.test.ts"];

/** Kernel threads and registered codecs outlive a file, so these files get a process each. */
const ALONE = ["packages/{kernels,audio}/test/**/*.test.ts", "packages/transforms/test/kernels.*"];

const LONGEST = /(studio\/test\/(firefox|chromium)|docs\/test\/samples|every-hint)\.test\.ts$/;

/** In a fresh clone vitest goes by size, and would leave the browsers for the end. */
class LongestFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ project, moduleId }) =>
      project.config.isolate ? 2 : LONGEST.test(moduleId) ? 0 : 1;
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

// Node would read these certificates at every start, and no test leaves the machine.
delete process.env.NODE_EXTRA_CA_CERTS;

const settings = {
  setupFiles: [`${import.meta.dirname}/.ci/before-test-file.js`],
  testTimeout: 120_000,
  hookTimeout: 120_000,
  // Built packages run as Node runs them; Vite's transform would slow their inner loops.
  server: { deps: { external: [/\/dist\//] } },
  execArgv: V8_FLAGS,
};

export default defineConfig({
  test: {
    projects: [
      // Loading and compiling the packages again would take longer than most files' tests.
      { test: { ...settings, name: "shared", include: ALL, exclude: ALONE, isolate: false } },
      { test: { ...settings, name: "alone", include: ALONE } },
    ],
    sequence: { sequencer: LongestFirst },
    // By default one core is left idle, which is half of a small machine.
    maxWorkers: availableParallelism(),
  },
});
