import { run, XMLPIPE } from "test-helpers";

/** Runs a script in which `xmlpipe` is the built command. */
export function shell(cwd, script) {
  return run("bash", ["-c", `xmlpipe() { "${process.execPath}" "${XMLPIPE}" "$@"; }; ${script}`], { cwd });
}
