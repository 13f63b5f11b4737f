import fc from "fast-check";

fc.configureGlobal({ seed: 20_08_11_26, numRuns: 200 });
