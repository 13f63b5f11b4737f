import { join } from "node:path";
import { buildSync } from "esbuild";
import { outputOf, ROOT, scratch, XMLPIPE } from "test-helpers";
import { expect, test } from "vitest";
import { installed, PLAIN_ENV, tarballOf } from "./tarballs.ts";

const NEWEST_LTS = "node@24";
const LIBRARIES = ["receiver-core", "parser", "serializer", "checksum"];
const JOB = `
  import { StampFilter } from "@x/checksum";
  import { parse } from "@x/parser";
  import { StringSerializer } from "@x/serializer";
  export async function job() {
    const out = new StringSerializer({ declaration: false });
    for (const [encoding, bytes] of [["windows-1252", "\\x80"], ["Shift_JIS", "\\x93\\xfa"]])
      await parse(Buffer.from('<?xml version="1.0" encoding="' + encoding + '"?><a>' + bytes + "</a>", "latin1"), new StampFilter(out));
    return out.toString().match(/<a>.*/g).join("");
  }`;
const RESULT = "<a>€</a><a>日</a>";

test.each([
  ["esm", "bundle.mjs"],
  ["cjs", "bundle.cjs"],
])(
  "the libraries run from an esbuild bundle for Node in %s, with nothing installed beside it",
  (format, name) => {
    const cwd = installed(LIBRARIES.map(tarballOf), { "main.js": `${JOB}; job().then(console.log);` });
    const outfile = join(scratch(), name);
    const { warnings } = buildSync({
      entryPoints: [join(cwd, "main.js")],
      bundle: true,
      platform: "node",
      format,
      outfile,
    });
    expect([warnings, outputOf(process.execPath, [outfile])]).toEqual([[], `${RESULT}\n`]);
  },
);

test("the libraries run under Jest", () => {
  const cwd = installed([...LIBRARIES.map(tarballOf), "jest@30"], {
    "job.js": JOB,
    "job.test.js": `import { job } from "./job.js"; test("job", async () => expect(await job()).toBe("${RESULT}"));`,
  });
  const jest = ["--experimental-vm-modules", "node_modules/jest/bin/jest.js", "--json"];
  expect(JSON.parse(outputOf(process.execPath, jest, { cwd, env: PLAIN_ENV })).numPassedTests).toBe(1);
});

test("the command does its main job on the newest Node LTS", () => {
  const cwd = installed([NEWEST_LTS]);
  const node = (...args) => outputOf(join(cwd, "node_modules/node/bin/node"), args, { cwd });
  expect(node("-p", "process.release.lts")).not.toBe("undefined\n");
  const job = [XMLPIPE, "run", join(ROOT, "examples/orders.xml"), "-f", "strip-comments", "-f", "stamp"];
  expect(node(...job)).toBe(outputOf(process.execPath, job));
  node(...job, "-o", "out.xml");
  expect(node(XMLPIPE, "verify", "out.xml")).toBe("out.xml: OK\n");
});
