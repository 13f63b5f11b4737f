import { declinerOf, ProxyReceiver, Sink } from "@x/receiver-core";
import { Recorder } from "@x/testkit";
import { expect, test } from "vitest";

const EVENTS = [
  "startElement",
  "endElement",
  "characters",
  "comment",
  "processingInstruction",
  "entityReference",
];

function declines(receiver) {
  receiver.open();
  return declinerOf(receiver) !== undefined;
}

test("a sink needs nothing, also behind filters that override no event", () => {
  class Closing extends ProxyReceiver {
    beforeClose() {}
    drain() {}
    helper() {}
  }
  const receiver = new Closing(new ProxyReceiver(new Sink()));
  receiver.open();
  expect(declinerOf(receiver)()).toEqual({});
  expect(declines(new Closing(new Recorder()))).toBe(false);
});

test.each([...EVENTS, "append", "startDocument"])(
  "a subclass that overrides %s declines nothing",
  (event) => {
    for (const Base of [Sink, ProxyReceiver]) {
      class Watching extends Base {
        [event]() {}
      }
      class Further extends Watching {}
      expect(declines(new Watching(new Sink()))).toBe(false);
      expect(declines(new ProxyReceiver(new Further(new Sink())))).toBe(false);
    }
  },
);

test.each(EVENTS)("nor does an instance or a Proxy that has its own %s", (event) => {
  expect(declines(Object.assign(new Sink(), { [event]() {} }))).toBe(false);
  expect(declines(Object.assign(new ProxyReceiver(new Sink()), { [event]() {} }))).toBe(false);
  const spy = new Proxy(new Sink(), { get: (sink, key) => (key === event ? () => {} : sink[key]) });
  expect(declines(spy)).toBe(false);
});

test("a class that overrides events can decline for itself, but not for its subclasses", () => {
  class Titles extends Sink {
    startElement() {}
    hook() {}
    getDecliner() {
      return () => ({ text: true });
    }
  }
  class Hooked extends Titles {
    hook() {}
  }
  expect(declinerOf(new Titles())()).toEqual({ text: true });
  expect(declinerOf(new Hooked())).toBeUndefined();
});

test("a proxy that may yet change its destination declines nothing", () => {
  class Switch extends ProxyReceiver {
    open() {}
  }
  expect(declines(new Switch(new Sink()))).toBe(false);
});

test("code that binds or copies every method does not decline by accident", () => {
  const bound = (from) =>
    Object.fromEntries([...EVENTS, "open", "getDecliner"].map((name) => [name, from[name].bind(from)]));
  const sink = new Sink();
  expect(declines(Object.assign(sink, bound(sink)))).toBe(false);
  expect(declines({ ...bound(new Sink()), startElement() {} })).toBe(false);
});

test("an event that is added to a class after its first use is seen", () => {
  class Late extends Sink {}
  expect(declines(new Late())).toBe(true);
  Late.prototype.comment = () => {};
  expect(declines(new Late())).toBe(false);
});
