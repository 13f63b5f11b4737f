import { createHash } from "node:crypto";
import { Canonicalizer } from "@x/c14n";
import { SelectFilter } from "@x/select";
import selectPlugin from "@x/select/plugins/select";
import { WhitespaceStripper } from "@x/strip";
import { Recorder } from "@x/testkit";
import { errorOf, feed, hasProgram, outputOf, scratch, through } from "test-helpers";
import { expect, test } from "vitest";

const INHERIT = { inheritXmlAttributes: true };

test("an ancestor's xml:space holds in a match, and is not written on it", () => {
  const xml =
    '<r><g xml:space="preserve"><h><i> <b> </b></i><i xml:space="default"> </i></h>' +
    '<h xml:space="default"><i> </i></h></g><i> </i></r>';
  const stripped = (next) => new SelectFilter(new WhitespaceStripper(next), "i");
  const expected = '<i> <b> </b></i>\n<i xml:space="default"/>\n<i/>\n<i/>';
  expect(through(xml, stripped)).toBe(expected);
  expect(through(xml, (next) => new SelectFilter(stripped(next), "h | /r/i"))).toBe(expected);
});

test("on request, a match gets the nearest xml: attributes that it lacks", () => {
  const xml =
    '<r xml:lang="en" k="r"><g xml:lang="de" xml:base="b"><i lang="x"><b/></i><i xml:lang=""/></g><i/></r>';
  expect(through(xml, selectPlugin.create({ path: "i", ...INHERIT }, {})).split("\n")).toEqual([
    '<i lang="x" xml:lang="de" xml:base="b"><b/></i>',
    '<i xml:lang="" xml:base="b"/>',
    '<i xml:lang="en"/>',
  ]);
});

test("nothing is inherited from a stream that failed", () => {
  const out = new Recorder();
  const filter = new SelectFilter(out, "i", INHERIT);
  errorOf(() => feed('<r xml:space="preserve"><g xml:lang="en">', filter));
  feed("<i/>", filter);
  expect(out.describe()).toContain("startElement i");
});

const TO_SIGN = `<r xmlns="urn:r" xmlns:unused="urn:u" xml:lang="en" xml:base="docs/" xml:space="preserve">
  <g xml:lang="de" xml:id="g1" k="v"><part Id="signed" xml:space="default" z="1"> <b>Straße</b> </part></g>
  <Signature xmlns="http://www.w3.org/2000/09/xmldsig#">
    <SignedInfo>
      <CanonicalizationMethod Algorithm="http://www.w3.org/TR/2001/REC-xml-c14n-20010315"/>
      <SignatureMethod Algorithm="http://www.w3.org/2001/04/xmldsig-more#hmac-sha256"/>
      <Reference URI="#signed">
        <DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/>
        <DigestValue/>
      </Reference>
    </SignedInfo>
    <SignatureValue/>
  </Signature>
</r>`;

test.skipIf(!hasProgram("xmlsec1"))("that gives the digest that xmlsec1 signs", () => {
  const cwd = scratch({ "in.xml": TO_SIGN, key: "a key for this test alone" });
  const signed = outputOf("xmlsec1", ["--sign", "--hmackey", "key", "--id-attr:Id", "part", "in.xml"], {
    cwd,
  });
  const digestOf = (options) => {
    const hash = createHash("sha256");
    feed(signed, new SelectFilter(new Canonicalizer((bytes) => void hash.update(bytes)), "part", options));
    return hash.digest("base64");
  };
  expect(signed).toContain(`<DigestValue>${digestOf(INHERIT)}</DigestValue>`);
  expect(signed).not.toContain(digestOf({}));
});
