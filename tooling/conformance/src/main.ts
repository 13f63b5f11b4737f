import { Tally } from "./cases.ts";
import { runXmlSuite } from "./xml-suite.ts";
import { runXsdSuite } from "./xsd-suite.ts";

const { XMLCONF_DIR, XSD_SUITE } = process.env;
if (!XMLCONF_DIR && !XSD_SUITE) {
  console.error(
    "Set XMLCONF_DIR to the folder of the XML suite, or XSD_SUITE to that of XML Schema, or both.",
  );
  process.exit(2);
}

const tally = new Tally();
if (XMLCONF_DIR) await runXmlSuite(XMLCONF_DIR, tally);
if (XSD_SUITE) await runXsdSuite(XSD_SUITE, tally);
console.log(`conformance: ${tally.passed} passed, ${tally.failed} failed`);
process.exitCode = tally.failed > 0 || tally.passed === 0 ? 1 : 0;
