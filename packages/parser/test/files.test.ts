import { execFileSync } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { parse } from "@x/parser";
import { LocalFiles } from "@x/parser/node";
import { StringSerializer } from "@x/serializer";
import { errorOf, workspace } from "test-helpers";
import { expect, test } from "vitest";

function folderOf(files) {
  const { cwd } = workspace();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  }
  return (name = "") => join(cwd, name);
}

/** The text of an entity, or why it is refused. */
async function textOf(id, resolveEntity) {
  const out = new StringSerializer({ declaration: false });
  const external = id.includes('"') ? id : `SYSTEM "${id}"`;
  return parse(`<!DOCTYPE r [<!ENTITY e ${external}>]><r>&e;</r>`, out, { resolveEntity }).then(
    () => /<r>(.*)<\/r>/s.exec(out.toString())[1],
    (error) => `${error.code} ${error.message}`,
  );
}

const OUTSIDE = expect.stringMatching(/^XML_EXTERNAL_ENTITY .*leads out of the folders/);
const catalog = (entries) =>
  `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">${entries}</catalog>`;

test("no link, .. or absolute path leaves the allowed folders, or tells what is outside", async () => {
  const at = folderOf({ "in/a b.ent": "inside", "inner/secret": "private", secret: "private" });
  for (const [name, target] of Object.entries({
    file: "../secret",
    up: "..",
    dangling: "../absent",
    own: "a b.ent",
  }))
    symlinkSync(target, at(`in/${name}`));
  const resolver = new LocalFiles().resolverFor(at("in/doc.xml"));
  for (const id of [
    "a b.ent",
    "a%20b.ent",
    "own",
    "../in/own",
    at("in/own"),
    pathToFileURL(at("in/own")).href,
  ])
    expect(await textOf(id, resolver)).toBe("inside");
  const escapes = [
    "../secret",
    "%2e%2e/secret",
    "..\\secret",
    "../inner/secret",
    "file",
    "up/secret",
    at("secret"),
    pathToFileURL(at("secret")).href,
  ];
  for (const id of [...escapes, "../absent", "up/absent", "dangling"])
    expect([id, await textOf(id, resolver)]).toEqual([id, OUTSIDE]);
  expect(await textOf("file", new LocalFiles({ allow: [at()] }).resolverFor(at("in/doc.xml")))).toBe(
    "private",
  );
});

test("only a regular file is read", async () => {
  const at = folderOf({ "folder/x": "" });
  execFileSync("mkfifo", [at("pipe")]);
  const resolver = new LocalFiles().resolverFor(at("doc.xml"));
  for (const id of ["pipe", "folder"]) expect(await textOf(id, resolver)).toContain("not a regular file");
  expect(await textOf("absent", resolver)).toContain("there is no");
});

test("a URL is refused without being opened, also where a catalog leads to one", async () => {
  let connections = 0;
  const server = createServer((_, response) => response.end("fetched")).on("connection", () => connections++);
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  const host = `127.0.0.1:${server.address().port}`;
  const at = folderOf({
    c: catalog(`<system systemId="s" uri="http://${host}/e"/><nextCatalog catalog="http://${host}/c"/>`),
  });
  const resolver = new LocalFiles({ catalogs: [at("c")] }).resolverFor(at("doc.xml"));
  for (const id of [
    `http://${host}/e`,
    "//127.0.0.1/e",
    "file://127.0.0.1/e",
    "file:////127.0.0.1/e",
    "data:,x",
    "s",
  ])
    expect(await textOf(id, resolver)).toMatch(/never opened.*`catalogs`/);
  server.close();
  expect(connections).toBe(0);
});

test("a DTD is read once, but gives another document no folder, and is read again once it has changed", () => {
  const at = folderOf({ "a/x.dtd": "<!--1-->", "b/doc.xml": "" });
  const files = new LocalFiles();
  const ask = (document) => files.resolverFor(at(document))({ systemId: "../a/x.dtd", kind: "subset" });
  expect(ask("a/1.xml")).toBe(ask("a/2.xml"));
  expect(errorOf(() => ask("b/doc.xml")).message).toContain("leads out");
  writeFileSync(at("a/x.dtd"), "<!--two-->");
  expect(String(ask("a/1.xml").content)).toBe("<!--two-->");
});

test("catalogs are followed as the standard has it, and a rewritten path cannot leave its prefix", async () => {
  const at = folderOf({
    "etc/main": catalog(`
      <system systemId="urn:exact" uri="../lib/1"/>
      <rewriteSystem systemIdStartString="urn:tree/" rewritePrefix="../lib/"/>
      <rewriteSystem systemIdStartString="urn:tree/deep/" rewritePrefix="../lib/sub/"/>
      <group xml:base="../lib/sub/" prefer="system"><public publicId="-//Shy//EN" uri="2"/><systemSuffix systemIdSuffix="/two" uri="2"/></group>
      <other xmlns="urn:other"><system xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog" systemId="urn:hidden" uri="../lib/1"/></other>
      <delegatePublic publicIdStartString="-//Far" catalog="far"/>
      <nextCatalog catalog="main"/><nextCatalog catalog="absent"/><nextCatalog catalog="next"/>`),
    "etc/far": catalog('<public publicId="-//Far  Away//EN" uri="../lib/1"/>'),
    "etc/next": catalog(
      '<uri name="urn:next" uri="../lib/1"/><public publicId="-//Far Off//EN" uri="../lib/1"/>',
    ),
    "lib/1": "one",
    "lib/sub/2": "two",
    "doc/x": "",
    secret: "private",
  });
  const files = new LocalFiles({ catalogs: [at("etc/main")] });
  const unmapped = expect.stringContaining("never opened");
  const cases = Object.entries({
    "urn:exact": "one",
    "urn:tree/1": "one",
    "urn:tree/deep/2": "two",
    "urn:any/two": "two",
    "urn:next": "one",
    'PUBLIC "-//Far Away//EN" "urn:none"': "one",
    "urn:publicid:-:Shy:EN": "two",
    'PUBLIC "-//Shy//EN" "urn:none"': unmapped,
    'PUBLIC "-//Far Off//EN" "urn:none"': unmapped,
    "urn:hidden": unmapped,
    "urn:tree/../secret": OUTSIDE,
    "urn:tree/%2e%2e/secret": OUTSIDE,
    "../lib/1": OUTSIDE,
  });
  for (const [id, text] of cases)
    expect([id, await textOf(id, files.resolverFor(at("doc/x")))]).toEqual([id, text]);
  for (const bad of ["secret", "absent"])
    expect(errorOf(() => new LocalFiles({ catalogs: [at(bad)] })).code).toBe("XML_BAD_OPTION");
});
