import {
  copyString,
  definePlugin,
  flatten,
  isNCName,
  ProxyReceiver,
  pipe,
  Sink,
  stringValue,
  XmlError,
} from "@x/receiver-core";
import { checkFilter, Recorder, sequences } from "@x/testkit";
import fc from "fast-check";
import { errorOf, rootOf, send, through } from "test-helpers";
import { expect, test, vi } from "vitest";

const suffix = (text) => (next) =>
  new (class extends ProxyReceiver {
    comment(comment) {
      this.next.comment(comment + text);
    }
  })(next);

test("a proxy forwards everything", async () => {
  await checkFilter((next) => new ProxyReceiver(next), { inputs: sequences() });
  fc.assert(
    fc.property(sequences(), (events) => {
      const out = new Recorder();
      send(events, new ProxyReceiver(new ProxyReceiver(out)));
      expect(out.describe()).toEqual(send(events, new Recorder()).describe());
    }),
  );
  const out = new Recorder();
  const [proxy, configuration] = [new ProxyReceiver(out), { onWarning() {} }];
  proxy.setSystemId("a.xml");
  proxy.setPipelineConfiguration(configuration);
  expect([out.getSystemId(), out.getPipelineConfiguration()]).toEqual(["a.xml", configuration]);
});

test("pipe joins left to right", () => {
  expect(through("<a><!--0--></a>", (out) => pipe(suffix("1"), suffix("2"), out))).toBe("<a><!--012--></a>");
});

test("a filter that fails as it closes aborts its destination", () => {
  const out = new Recorder();
  const failing = new (class extends ProxyReceiver {
    beforeClose() {
      throw new Error("late");
    }
  })(out);
  expect(() => send([], failing)).toThrow("late");
  expect(out.describe()).toEqual(["open", "abort"]);
});

test("items have string values, and arrays flatten to any depth", () => {
  let deep = [1];
  for (let i = 0; i < 100_000; i++) deep = [deep];
  expect([...flatten([deep, [], [true]])]).toEqual([1, true]);
  expect([1.5, -Infinity, 10n, rootOf("<a>x<!--c--><b>y</b>z</a>")].map((item) => stringValue(item))).toEqual(
    ["1.5", "-INF", "10", "xyz"],
  );
  expect(errorOf(() => stringValue(new Map())).code).toBe("FOTY0014");
  for (const value of [null, undefined, {}]) expect(errorOf(() => stringValue(value)).code).toBe("XPTY0004");
});

test("an error from another copy of the core is still an XmlError", async () => {
  vi.resetModules();
  const other = await import("@x/receiver-core");
  const error = new other.XmlError("X", "why", { location: { systemId: "a.xml", line: 2, column: 3 } });
  expect(other.XmlError).not.toBe(XmlError);
  expect(error instanceof XmlError).toBe(true);
  expect(error instanceof class extends XmlError {}).toBe(false);
  expect(new Error("why") instanceof XmlError).toBe(false);
  expect(String(error)).toBe("a.xml:2:3: why");
});

test("a plugin gets checked options with their defaults", () => {
  const create = vi.fn(() => () => new Sink());
  const options = {
    size: { type: "number", default: 3, help: "" },
    mode: { type: "string", choices: ["a"], help: "" },
    note: { type: "string", optional: true, help: "" },
  };
  const plugin = definePlugin({ name: "p", summary: "", options, create });
  plugin.create({ mode: "a" }, "context");
  expect(create).toHaveBeenCalledWith({ size: 3, mode: "a", note: undefined }, "context");
  for (const given of [{}, { mode: "b" }, { mode: "a", size: "3" }, { mode: "a", other: 1 }]) {
    expect(errorOf(() => plugin.create(given)).code).toBe("XML_BAD_OPTION");
  }
  for (const bad of [
    { name: "a b", create },
    { name: "p" },
    { name: "p", create, options: { x: { type: "int" } } },
  ]) {
    expect(errorOf(() => definePlugin(bad)).code).toBe("XML_BAD_PLUGIN");
  }
});

test("names follow the fifth edition", () => {
  expect(["a-1.·", "_", "名", "\u{10000}", "a\u0300"].filter(isNCName)).toHaveLength(5);
  expect(["", "1a", "a:b", "-", "a b", "\u0300", "a×", "\ud800"].filter(isNCName)).toEqual([]);
  expect(copyString("a long enough string")).toBe("a long enough string");
});
