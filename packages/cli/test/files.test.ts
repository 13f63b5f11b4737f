import { chmodSync, chownSync, openSync, statSync } from "node:fs";
import { join } from "node:path";
import { hasProgram, outputOf, run, workspace, XMLPIPE } from "test-helpers";
import { describe, expect, test } from "vitest";
import { shell } from "./shell.ts";

const PLUGIN = `export default { name: "real", options: {}, create: () => (next) => next };`;

/** `lk/..` is `real`, and not the folder that holds `lk`. */
function linked(files) {
  const space = workspace({ in: "<in><b/></in>", t: "<bystander/>", ...files });
  shell(space.cwd, "mkdir -p real/sub; ln -s real/sub lk; ln -s lk/../t link");
  return space;
}

test("a link with .. after a linked folder leads where the system takes it, to a new file or an old", () => {
  const { xmlpipe, read } = linked();
  xmlpipe("run in -o link");
  xmlpipe("c14n -i link");
  expect([read("t"), read("real/t")]).toEqual(["<bystander/>", "<in><b></b></in>"]);
});

test("so do the parts of a split, and the paths that it prints", () => {
  const { xmlpipe, list } = linked();
  expect(xmlpipe("split b in --records 1 --out-dir lk/../sub").stdout).toBe("lk/../sub/in-000001.xml\n");
  expect(list("real/sub")).toEqual(["in-000001.xml"]);
});

test("so do plugins, and the paths in a configuration", () => {
  const config = { plugins: ["../p.mjs"], filters: ["real", "tee:out=../side"], output: "../t" };
  const { cwd, xmlpipe, read, list } = linked({ c: JSON.stringify(config), "p.mjs": PLUGIN });
  shell(cwd, "mv c lk; mv p.mjs real; echo 'throw 0' > p.mjs");
  expect(xmlpipe("run in --config lk/c --plugin lk/../p.mjs")).toEqual({ status: 0, stdout: "", stderr: "" });
  expect([read("t"), list("real")]).toEqual(["<bystander/>", ["p.mjs", "side", "sub", "t"]]);
});

test("the input is not replaced by nothing, whatever it is called", () => {
  const { cwd, xmlpipe, read } = workspace({ in: "<a/>" });
  // A second name for the file, as another case is on a disk that ignores it.
  shell(cwd, "ln in IN");
  const stdio = [openSync(join(cwd, "in")), "pipe", "pipe"];
  expect(xmlpipe("run in -f select:path=b -o IN").stderr).toContain("IN is left as it was");
  expect(xmlpipe("run -f select:path=b -o in", { stdio }).stderr).toContain("in is left as it was");
  expect([read("in"), read("IN")]).toEqual(["<a/>", "<a/>"]);
});

test.each([
  ["run in -i -f select:path=x", "<r><x/><x/></r>", "2 elements and no root around them"],
  ["run in -f select:path=x -f tee:out=./in -o out", "<r><x/><x/></r>", "2 elements and no root around them"],
  ["run in -o in --plugin ./p.mjs -f words", "<r/>", "text outside any element"],
  ["run in -o out -f select:path=x", "<r><x/><x/></r>", undefined],
  ["run in -i -f select:path=x", "<r><x/></r>", undefined],
  ["c14n in -i --multiple-documents", "<a/><b/>", undefined],
])("%s on %s says whether the input is a document no more", (args, input, flaw) => {
  const plugin = `import { ProxyReceiver } from "@x/receiver-core";
    class Words extends ProxyReceiver { beforeClose() { this.next.append(["a", 1]); } }
    export default { name: "words", options: {}, create: () => (next) => new Words(next) };`;
  const { status, stderr } = workspace({ in: input, "p.mjs": plugin }).xmlpipe(args);
  const notice = flaw ? `in was replaced, and is no XML document now: it has ${flaw}\n` : "";
  expect([status, stderr.replace("./", "")]).toEqual([0, notice]);
});

test("an output may have the longest of names, but not share it", () => {
  const name = "n".repeat(255);
  const { xmlpipe, list } = workspace({ in: "<a/>" });
  expect(xmlpipe(`run in -f tee:out=./${name} -o ${name}`).stderr).toContain("two outputs");
  expect([xmlpipe(`run in -o ${name}`).status, list()]).toEqual([0, ["in", name]]);
});

test.skipIf(!hasProgram("setfacl")).each([
  ["their ACLs", "setfacl -m u:4001:rw in-000001.xml in-000012.xml"],
  ["their lack of the folder's ACL", "setfacl -dm u:4002:rw ."],
  ["their modes", "chmod 604 in-000012.xml"],
])("replaced files keep %s, the first of many and the last", (_, setUp) => {
  const { cwd, xmlpipe, read } = workspace({ in: `<a>${"<b/>".repeat(12)}</a>` });
  outputOf("bash", ["-c", `touch in-0000{01..12}.xml && chmod 600 in-* && ${setUp}`], { cwd });
  const access = () => outputOf("bash", ["-c", "getfacl in-*"], { cwd });
  const before = access();
  expect(xmlpipe("split b in --records 1 --out-dir . --force").status).toBe(0);
  expect([access(), read("in-000012.xml")]).toEqual([before, expect.stringContaining("<b/>")]);
});

const isRoot = process.getuid?.() === 0;
const USER = 4001;

/** Root may do anything, so it hands the command to a user, who may need leave to read the build. */
function asUser(cwd, args) {
  chmodSync(cwd, 0o777);
  const user = `setpriv --reuid=${USER} --regid=${USER} --groups=4100`;
  const leave = `$(${user} test -r "${XMLPIPE}" || echo --{inh,ambient}-caps=+dac_read_search)`;
  const become = isRoot ? `${user} ${leave}` : "";
  return run("bash", ["-c", `${become} "${process.execPath}" "${XMLPIPE}" ${args}`], { cwd });
}

test
  .skipIf(isRoot && !hasProgram("setpriv"))
  .each([
    "c14n in -o in-000001.xml",
    "run in -f tee:out=in-000001.xml -o other",
    "stamp -i in-000001.xml",
    "split a in --records 1 --out-dir . --force",
  ])("%s refuses a file that the user may not write", (args) => {
  const { cwd, read, list } = workspace({ in: "<a/>", "in-000001.xml": "<old/>" });
  chmodSync(join(cwd, "in-000001.xml"), 0o444);
  expect(asUser(cwd, args)).toEqual({
    status: 2,
    stdout: "",
    stderr: "xmlpipe: in-000001.xml: permission denied\n",
  });
  expect([read("in-000001.xml"), list()]).toEqual(["<old/>", ["in", "in-000001.xml"]]);
});

describe.skipIf(!isRoot || !hasProgram("setpriv"))("a replaced file keeps its owner, group and mode", () => {
  test.each([
    ["another's, in the user's group", 4002, 4100, "old", false],
    ["the user's, in a group that is not", USER, 4200, "old".repeat(100), false],
    ["the user's, in a second group", USER, 4100, "old", true],
  ])("if it is %s", (_, uid, gid, old, isRenamed) => {
    const { cwd, read, list } = workspace({ in: "<new>text</new>", out: old });
    const out = join(cwd, "out");
    chownSync(out, uid, gid);
    chmodSync(out, 0o660);
    const { ino, mode } = statSync(out);
    expect(asUser(cwd, "c14n in -o out")).toEqual({ status: 0, stdout: "", stderr: "" });
    expect(statSync(out)).toMatchObject({ uid, gid, mode });
    expect([read("out"), list(), statSync(out).ino !== ino]).toEqual([read("in"), ["in", "out"], isRenamed]);
  });
});
