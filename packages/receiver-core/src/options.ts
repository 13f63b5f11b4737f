/** The bits of an event's `properties`. Filters carry them through; the serializer obeys them. */
export const ReceiverOption = {
  NONE: 0,
  /** Write the text or attribute value as it is, markup and all. */
  DISABLE_ESCAPING: 1,
  /** Write the text as a CDATA section. */
  USE_CDATA: 2,
  /** The producer promises that the text needs no escaping. */
  NO_SPECIAL_CHARACTERS: 4,
  /** The producer vouches that the content is legal XML, so it need not be checked again. */
  CHECKED: 8,
  /** A repeated attribute or a conflicting namespace is an error. */
  REJECT_DUPLICATES: 16,
  /** An appended element keeps every namespace in scope. This is the default. */
  ALL_NAMESPACES: 32,
  /** An appended element keeps only the namespaces that it declares itself or that its names use. */
  LOCAL_NAMESPACES: 64,
  /** On `startDocument`: the XML declaration says `standalone="yes"`. */
  STANDALONE: 128,
  /** On a start tag: an ancestor that is not in the stream has `xml:space="preserve"`. */
  PRESERVE_SPACE: 256,
  /** An appended element keeps only the namespaces that its names use. */
  NO_NAMESPACES: 512,
  /** On `startDocument`: the XML declaration says version 1.1, so text and attribute values may hold control characters. */
  XML_1_1: 1024,
  /** On a start tag: its schema lets its parent have more children of this name. */
  MAY_REPEAT: 2048,
  /** On a start tag: it is validly empty under `xsi:nil`. */
  NILLED: 4096,
  /** On a start tag or an attribute: its schema says that its text is a number. */
  NUMBER: 8192,
  /** On a start tag or an attribute: its schema says that its text is a boolean. */
  BOOLEAN: 16384,
} as const;
