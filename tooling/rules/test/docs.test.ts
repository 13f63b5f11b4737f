import { existsSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { outputOf, ROOT, run, scratch, XMLPIPE } from "test-helpers";
import { expect, test } from "vitest";
import { PACKAGES, readText } from "./workspace.ts";

const PAGES = [
  "README.md",
  "examples/README.md",
  ...PACKAGES.map(({ name }) => `packages/${name}/README.md`),
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

/** Each `js` or `console` block, with the `text` block right after it, which is what it prints. */
const SAMPLES = PAGES.flatMap((page) =>
  [...readText(page).matchAll(/^```(js|console)\n(.*?)^```\n(?:\n```text\n(.*?)^```)?/gms)].map(
    ([, language, code, printed = ""], i) => ({ page, number: i + 1, language, code, printed }),
  ),
);

test.each(SAMPLES)("sample $number of $page prints what it says", ({ language, code, printed }) => {
  const cwd = scratch({
    "orders.xml": readText("examples/orders.xml"),
    "orders.xsd": readText("examples/orders.xsd"),
    "hello.sef.json": readText("packages/sef/test/fixtures/hello.saxonjs3.sef.json"),
  });
  symlinkSync(join(ROOT, "examples/node_modules"), join(cwd, "node_modules"));
  if (language === "js") {
    writeFileSync(join(cwd, "sample.mjs"), code);
    expect(
      outputOf(process.execPath, ["sample.mjs"], {
        cwd,
        env: { ...process.env, NO_COLOR: "1", FORCE_COLOR: undefined },
      }).trimEnd(),
    ).toBe(printed.trimEnd());
    return;
  }
  const lines = code.split("\n");
  const script = [
    `xmlpipe() { "${process.execPath}" "${XMLPIPE}" "$@"; }; exec 2>&1`,
    ...lines.filter((line) => line.startsWith("$ ")).map((line) => line.slice(2)),
    "true",
  ];
  expect(outputOf("bash", ["-c", script.join("\n")], { cwd })).toBe(
    lines.filter((line) => !line.startsWith("$ ")).join("\n"),
  );
});

test("the README's jobs run, and only the sample's invalid total is a no", () => {
  const jobs = [...readText("README.md").matchAll(/^\| \[.* \| `(.*xmlpipe .*)` \|$/gm)].map(
    ([, job]) => job,
  );
  const outcomes = jobs.map((job) => {
    const script = `xmlpipe() { "${process.execPath}" "${XMLPIPE}" "$@"; }; ${job.replace("\\|", "|")}`;
    const { status, stdout } = run("bash", ["-c", script], { cwd: join(ROOT, "examples") });
    return status === 0 && stdout !== "" ? "yes" : status;
  });
  expect(outcomes).toEqual(["yes", "yes", "yes", 1, "yes", "yes"]);
});

test("every package's README has a sample", () => {
  expect(PACKAGES.filter(({ name }) => !SAMPLES.some(({ page }) => page.includes(`/${name}/`)))).toEqual([]);
});

test.each(PAGES)("the links of %s lead somewhere", (page) => {
  const targets = [...readText(page).matchAll(/\]\(([^)#:]+)(?:#[^)]*)?\)/g)].map(([, target]) => target);
  expect(targets.filter((target) => !existsSync(join(ROOT, dirname(page), target)))).toEqual([]);
});
