import { type Location, XmlError } from "@x/receiver-core";

/** One way in which a document breaks its schema. The `code` is the name of the rule in the specification. */
export class ValidationError extends XmlError {
  /** The element, or its attribute, as in `/order/item[2]/@id`. The message starts with it. */
  readonly path: string;

  constructor(code: string, problem: string, path: string, location: Location) {
    super(code, `${path}: ${problem}`, { location });
    this.path = path;
  }
}
