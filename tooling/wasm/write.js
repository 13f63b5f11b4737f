import { writeFileSync } from "node:fs";
import { compile, TARGET } from "./compile.js";

writeFileSync(TARGET, await compile());
