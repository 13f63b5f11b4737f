import checksum from "@x/checksum/plugins/checksum";
import stamp from "@x/checksum/plugins/stamp";
import verify from "@x/checksum/plugins/verify";
import { nodeName, ProxyReceiver, pipe, Sink } from "@x/receiver-core";
import select from "@x/select/plugins/select";
import { StringSerializer } from "@x/serializer";
import { ContractChecker, checkFilter, Recorder, sequences } from "@x/testkit";
import expectation from "@x/type-check/plugins/expect";
import { Router, Valve } from "@x/valve";
import valvePlugin from "@x/valve/plugins/valve";
import { errorOf, feed, rootOf, send } from "test-helpers";
import { expect, test, vi } from "vitest";

function valveOn(drive) {
  const [primary, secondary] = [new ContractChecker(), new ContractChecker()];
  const valve = drive(new Valve("u", primary, secondary));
  primary.assertEnded();
  secondary.assertEnded();
  return [valve.wasDiverted(), primary.describe().slice(1, -1), secondary.describe().slice(1, -1)];
}

test("they keep the contract", async () => {
  const options = { inputs: sequences() };
  await checkFilter((next) => new Valve("urn:one", next, new Sink()), options);
  await checkFilter((next) => new Valve("urn:one", new Sink(), next), options);
  await checkFilter(
    valvePlugin.create({ namespace: "urn:one", out: "side" }, { openOutput: () => new Sink() }),
    options,
  );
});

test("the first element diverts itself and all that follows", () => {
  expect(valveOn((valve) => feed("<!--1--><a xmlns='u'/><!--2-->", valve))).toEqual([
    true,
    ["startDocument", 'comment "1"', "endDocument"],
    ["startDocument", 'startElement {u}a xmlns="u"', "endElement", 'comment "2"', "endDocument"],
  ]);
  expect(valveOn((valve) => send([["append", [1, rootOf("<a xmlns='u'/>")]]], valve)).slice(0, 2)).toEqual([
    true,
    ["append 1"],
  ]);
});

test("later elements never switch it, and it may never see one", () => {
  const [wasDiverted, primary, secondary] = valveOn((valve) => feed("<a><b xmlns='u'/></a>", valve));
  expect([wasDiverted, primary.length, secondary]).toEqual([false, 6, []]);
  expect(valveOn((valve) => send([["comment", "c"]], valve))).toEqual([false, ['comment "c"'], []]);
});

test("serializers on both sides work, and the DOCTYPE follows its document", () => {
  const [primary, secondary] = [new StringSerializer(), new StringSerializer({ declaration: false })];
  feed('<!DOCTYPE a SYSTEM "d"><a xmlns="u">&e;</a>', new Valve("u", primary, secondary));
  expect([`${primary}`, `${secondary}`]).toEqual(["", '<!DOCTYPE a SYSTEM "d">\n<a xmlns="u">&e;</a>\n']);
});

test.each([
  ["<a xmlns='u'/>", 0],
  ["<b/>", 1],
  ["<c/>", 2],
])("a router gives %s and its prolog to route %i alone", (root, winner) => {
  const out = new Recorder();
  const creates = [0, 1, 2].map(() => vi.fn(() => out));
  const routes = [{ namespace: "u" }, { when: (tag) => tag.name.localName !== "c" }, {}].map((route, i) => ({
    ...route,
    create: creates[i],
  }));
  const xml = `<!DOCTYPE a><?p?>${root}`;
  feed(xml, new Router(routes), { systemId: "in" });
  expect(creates.map((create) => create.mock.calls.length)).toEqual(
    [0, 1, 2].map((i) => Number(i === winner)),
  );
  expect([out.describe(), out.getSystemId()]).toEqual([feed(xml, new Recorder()).describe(), "in"]);
});

test("a router says when nothing fits, or the prolog is too long", () => {
  const routes = [{ namespace: "u", create: () => new Sink() }];
  expect(errorOf(() => feed("<a xmlns='v'/>", new Router(routes))).message).toContain("Q{v}a");
  expect(errorOf(() => send([], new Router(routes))).code).toBe("XML_NO_ROUTE");
  expect(
    errorOf(() => feed(`${"<!--c-->".repeat(9)}<a/>`, new Router(routes, { maxPrologSize: 500 }))).message,
  ).toContain("maxPrologSize");
  const fallback = new Recorder();
  send([["comment", "c"]], new Router([...routes, { create: () => fallback }]));
  expect(fallback.describe()).toEqual(["open", 'comment "c"', "close"]);
});

const diverter = (next, side) =>
  valvePlugin.create({ namespace: "u", out: "side" }, { openOutput: () => side })(next);

test.each([
  ["a valve", (main, side) => new Valve("u", main, side)],
  ["a router", (main, side) => new Router([{ namespace: "u", create: () => side }, { create: () => main }])],
  ["the plugin", diverter],
])("%s chooses again for each stream, however the last one ended", (_, create) => {
  const [main, side] = [new Recorder(), new Recorder()];
  const reused = create(main, side);
  for (const xml of [
    "<b/>",
    "<a xmlns='u'/>",
    "<b>",
    "<!--old--><",
    "<a xmlns='u'>",
    "<b/>",
    "<a xmlns='u'/>",
  ]) {
    const fresh = [new Recorder(), new Recorder()];
    main.events.length = side.events.length = 0;
    for (const receiver of [reused, create(...fresh)]) {
      if (xml.endsWith("/>")) feed(xml, receiver);
      else errorOf(() => feed(xml, receiver));
    }
    expect([main.describe(), side.describe()]).toEqual(fresh.map((out) => out.describe()));
  }
});

test("the plugin does not report the failure that its destination had in the last stream", () => {
  const filter = diverter(
    Object.assign(new Sink(), { drain: () => Promise.reject(new Error("old")) }),
    new Sink(),
  );
  feed("<a/>", filter).open();
  expect(filter.drain()).toBeUndefined();
});

test("a number before the first element is text", () => {
  const out = new Recorder();
  send([["characters", 5]], new Router([{ create: () => out }]));
  expect(out.describe()).toEqual(["open", 'characters "5"', "close"]);
});

test.each([
  (value) => ({ kind: "text", value }),
  (value) => ({ kind: "comment", value }),
  (value) => ({ kind: "atomic", type: "xs:token", value }),
  (value) => ({ kind: "attribute", name: nodeName("k"), value }),
  (data) => ({ kind: "processing-instruction", target: "p", data }),
  (target) => ({ kind: "processing-instruction", target, data: "" }),
  (value) => ({ kind: "document", children: [{ kind: "comment", value }] }),
])("an appended item counts towards the prolog's size %#", (itemOf) => {
  const route = (text) =>
    send([["append", itemOf(text)]], new Router([{ create: () => new Sink() }], { maxPrologSize: 500 }));
  route("x");
  expect(errorOf(() => route("x".repeat(500))).code).toBe("XML_BUFFER_LIMIT");
});

test("unparsed entities reach the side that gets the document", () => {
  const xml = '<!DOCTYPE a [<!NOTATION n SYSTEM "n"><!ENTITY e PUBLIC "p" "s" NDATA n>]><a xmlns="u"/>';
  const outs = [new Recorder(), new Recorder(), new Recorder()];
  feed(xml, new Valve("u", outs[0], outs[1]));
  feed(xml, new Router([{ create: () => outs[2] }]));
  for (const out of outs) expect(out.describe()).toContain("setUnparsedEntity e s p");
});

test("types are asked for while a destination may use them", () => {
  const [plain, typed] = [new Sink(), Object.assign(new Sink(), { usesTypeAnnotations: () => true })];
  const valves = [
    [plain, plain],
    [typed, plain],
    [plain, typed],
  ].map((sides) => new Valve("u", ...sides));
  expect(valves.map((valve) => valve.usesTypeAnnotations())).toEqual([false, true, true]);
  const routerTo = (out) => new Router([{ create: () => out }]);
  const routers = [routerTo(plain), feed("<a/>", routerTo(plain)), feed("<a/>", routerTo(typed))];
  expect(routers.map((router) => router.usesTypeAnnotations())).toEqual([true, false, true]);
});

/** Plugins in a row, with what they report and what comes out. */
function job(...filters) {
  const [reports, out] = [[], new Recorder()];
  const context = { openOutput: () => new Sink(), report: ({ message }) => reports.push(message) };
  return {
    reports,
    out,
    pipeline: pipe(...filters.map(([plugin, options = {}]) => plugin.create(options, context)), out),
  };
}
const VALVE = [valvePlugin, { namespace: "u", out: "side" }];
const NO_MATCH = [select, { path: "absent" }];
const ANY_ITEM = [expectation, { type: "item()" }];

test("no filter judges the side that lost, but each judges the next document", () => {
  const { reports, out, pipeline } = job(VALVE, VALVE, [verify], [checksum], [stamp], NO_MATCH, ANY_ITEM);
  feed("<!--c--><a xmlns='u'/>", pipeline);
  expect([reports, out.describe()]).toEqual([[], ["open", "close"]]);
  expect(errorOf(() => feed("<a/>", pipeline)).message).toContain("it is empty");
  expect(reports).toEqual(["no stamp", expect.stringMatching(/^60 /), "nothing matches absent; saw a"]);
});

test("a stream that is empty for another reason, or made behind the valve, is judged", () => {
  class Notice extends ProxyReceiver {
    beforeClose() {
      this.next.append(rootOf("<diverted/>"));
    }
  }
  for (const filters of [[NO_MATCH], [VALVE, [{ create: () => (next) => new Notice(next) }]]]) {
    const { reports, pipeline } = job(...filters, [verify]);
    feed("<a xmlns='u'/>", pipeline);
    expect(reports).toContain("no stamp");
  }
});

test("the side that lost gets the configuration and the name of the input", () => {
  const [out, onWarning] = [new Recorder(), vi.fn()];
  feed("<a xmlns='u'/>", diverter(out, new Sink()), { systemId: "in", onWarning });
  expect([out.getPipelineConfiguration().onWarning, out.getSystemId()]).toEqual([onWarning, "in"]);
});

test("the side that lost is aborted if it cannot be opened, or the other cannot be aborted", () => {
  const fail = () => expect.unreachable("broken");
  const [unopenable, out] = [Object.assign(new Recorder(), { open: fail }), new Recorder()];
  expect(() => feed("<a xmlns='u'/>", diverter(unopenable, new Sink()))).toThrow("broken");
  expect(() => feed("<a xmlns='u'>", diverter(out, Object.assign(new Sink(), { abort: fail })))).toThrow();
  expect([unopenable.describe(), out.describe()]).toEqual([["abort"], ["open", "abort"]]);
});

test("items are asked for whole while a destination may take them so", () => {
  const [whole, apart] = [new Sink(), new StringSerializer()];
  const router = new Router([{ create: () => apart }]);
  const receivers = [new Valve("u", apart, apart), new Valve("u", apart, whole), router];
  expect(receivers.map((receiver) => receiver.handlesAppend())).toEqual([false, true, true]);
  expect(feed("<a/>", router).handlesAppend()).toBe(false);
});
