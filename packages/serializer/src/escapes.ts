import { Escapes } from "@x/receiver-core/output";

export const VERBATIM: Escapes = new Escapes({});

/** Every ">" is escaped, so "]]>" cannot form however the text is cut. A raw CR would be read back as LF. */
export const TEXT: Escapes = new Escapes({ "&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#xD;" });

/** Raw tabs and line ends would be read back as spaces. */
export const ATTRIBUTE: Escapes = new Escapes({
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\t": "&#x9;",
  "\n": "&#xA;",
  "\r": "&#xD;",
});

/** Even a value that is not to be escaped must stay between its quotes. */
export const QUOTE_ONLY: Escapes = new Escapes({ '"': "&quot;" });
