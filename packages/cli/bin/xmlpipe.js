#!/usr/bin/env node
// CommonJS, because `require` loads the modules in one go, and so starts faster than an import.
require("../dist/main.js").main(process.argv.slice(2));
