// xmlpipe run orders.xml --plugin ./redact-plugin -f redact:attribute=card
import { definePlugin, getAttribute, ProxyReceiver, withAttribute } from "@x/receiver-core";

export class Redactor extends ProxyReceiver {
  constructor(next, name, mask) {
    super(next);
    this.name = name;
    this.mask = mask;
  }

  startElement(tag) {
    const hasIt = getAttribute(tag, this.name) !== undefined;
    this.next.startElement(hasIt ? withAttribute(tag, this.name, this.mask) : tag);
  }
}

export default definePlugin({
  name: "redact",
  summary: "Mask the value of an attribute",
  options: {
    attribute: { type: "string", help: "the attribute's name" },
    mask: { type: "string", default: "***", help: "what to put in its place" },
  },
  create:
    ({ attribute, mask }) =>
    (next) =>
      new Redactor(next, attribute, mask),
});
