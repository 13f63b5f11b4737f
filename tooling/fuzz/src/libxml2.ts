import { ParseOption, XmlDocument, XmlParseError } from "libxml2-wasm";

/** What libxml2 makes of a document: why it refuses it, or its canonical form if it can write one. */
export interface Opinion {
  readonly refusal?: string;
  readonly canonical?: string | undefined;
}

const { XML_PARSE_NOENT, XML_PARSE_DTDATTR, XML_PARSE_NO_XXE, XML_PARSE_NONET } = ParseOption;

export function askLibxml2(bytes: Uint8Array, wantsContent: boolean): Opinion {
  let document: XmlDocument;
  try {
    document = XmlDocument.fromBuffer(bytes, {
      option: XML_PARSE_NOENT | XML_PARSE_DTDATTR | XML_PARSE_NO_XXE | XML_PARSE_NONET,
    });
  } catch (error) {
    if (error instanceof XmlParseError) return { refusal: error.message };
    throw error;
  }
  try {
    return { canonical: wantsContent ? document.canonicalizeToString({ withComments: true }) : undefined };
  } finally {
    document.dispose();
  }
}
