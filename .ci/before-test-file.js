import fc from "fast-check";
import { vi } from "vitest";

fc.configureGlobal({ seed: 2012, numRuns: 30 });

// Files share a process and its built packages, but each gets its helpers and their signals anew.
vi.resetModules();
