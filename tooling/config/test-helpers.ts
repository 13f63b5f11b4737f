import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { XmlParser } from "@x/parser";
import { XmlError } from "@x/receiver-core";
import { StringSerializer } from "@x/serializer";
import { play, Recorder } from "@x/testkit";
import { TreeBuilder } from "@x/tree";
import { expect, onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** Parses a document, or a list of its chunks, into a receiver. */
export function feed(input, receiver, options) {
  const parser = new XmlParser(receiver, options);
  for (const chunk of Array.isArray(input) ? input : [input]) parser.write(chunk);
  parser.end();
  return receiver;
}

/** The lines for a document's events, without the four that every document has. */
export function linesOf(input, options) {
  return feed(input, new Recorder(), options).describe().slice(2, -2);
}

/** A document as it is written after a stage. */
export function through(xml, stage = (next) => next, options = {}) {
  const out = new StringSerializer({ declaration: false, ...options });
  feed(xml, stage(out));
  return out.toString().trimEnd();
}

/** Sends a whole stream. */
export function send(events, receiver) {
  play([["open"], ...events, ["close"]], receiver);
  return receiver;
}

export function rootOf(xml, options) {
  return feed(xml, new TreeBuilder(), options).items[0].children.find((node) => node.kind === "element");
}

export function errorOf(action) {
  try {
    action();
  } catch (error) {
    expect(error).toBeInstanceOf(XmlError);
    return error;
  }
  return expect.unreachable("nothing was thrown");
}

export function chunksOf(input, size) {
  return Array.from({ length: Math.ceil(input.length / size) }, (_, i) =>
    input.slice(i * size, (i + 1) * size),
  );
}

export function turn() {
  return new Promise((resolve) => setTimeout(resolve, 5));
}

/** Whether a promise is still pending after a turn of the event loop. */
export function isPending(promise) {
  return Promise.race([Promise.resolve(promise).then(() => false), turn().then(() => true)]);
}

/** A recorder that is full until it is released. */
export class SlowRecorder extends Recorder {
  release;
  #full = new Promise((resolve) => {
    this.release = resolve;
  });

  drain() {
    return this.#full;
  }
}

/** A folder outside the repository with these files, for one test. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "xmlpipe-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

/** CI installs every outside program, so there a missing one fails its tests instead of skipping them. */
export function hasProgram(name) {
  return Boolean(process.env.XMLPIPE_FULL_TESTS) || spawnSync(name, ["--version"]).error === undefined;
}

export const XMLPIPE = join(ROOT, "packages/cli/bin/xmlpipe.js");

/** Runs a program to its end. */
export function run(command, args, options = {}) {
  const { status, stdout, stderr } = spawnSync(command, args, {
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    ...options,
  });
  return { status, stdout, stderr };
}

/** Runs a program that must succeed, and gives what it printed. */
export function outputOf(command, args, options) {
  const { status, stdout, stderr } = run(command, args, options);
  expect(status, `${command} ${args.join(" ")}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

/** A scratch folder, with the built command and a way to read files in it. */
export function workspace(files) {
  const cwd = scratch(files);
  return {
    cwd,
    xmlpipe: (args, options) =>
      run(process.execPath, [XMLPIPE, ...(Array.isArray(args) ? args : args.split(" "))], {
        cwd,
        ...options,
      }),
    read: (name, encoding = "utf8") => readFileSync(join(cwd, name), encoding),
    list: (folder = ".") => readdirSync(join(cwd, folder)).sort(),
  };
}
