import {
  type Attribute,
  ProxyReceiver,
  qualifiedName,
  type Receiver,
  ReceiverOption,
  type Stage,
  type StartTag,
  withAttribute,
  XmlError,
} from "@x/receiver-core";

export type Settings = Readonly<Record<string, string>>;

/** Sets attributes of the root. */
export function setting(settings: Settings): Stage {
  return onRoot((root) => {
    const element = qualifiedName(root.name);
    for (const [name, value] of Object.entries(settings)) {
      if (!/^ | $| {2}/.test(value) || !root.location.source?.document.collapsesSpace(element, name))
        continue;
      const message = `the DOCTYPE takes spaces out of ${name}, so the result would not verify; give it without them`;
      throw new XmlError("XML_BAD_STAMP", message, { location: root.location });
    }
    return Object.entries(settings).reduce((tag, pair) => withAttribute(tag, ...pair), root);
  });
}

/** Gives those attributes the one spelling that `stamp` has for them, whatever their neighbours look like. */
export function spelling(settings: Settings): Stage {
  const spelled = (attribute: Attribute): Attribute => ({
    ...attribute,
    value: attribute.value.replace(/[&<\t\n\r]/g, (it) => NAMED[it] ?? `&#${it.charCodeAt(0)};`),
    properties: ReceiverOption.DISABLE_ESCAPING,
  });
  return onRoot((root) => ({
    ...root,
    attributes: root.attributes.map((it) =>
      Object.hasOwn(settings, qualifiedName(it.name)) ? spelled(it) : it,
    ),
  }));
}

const NAMED: Settings = { "&": "&amp;", "<": "&lt;" };

function onRoot(change: (root: StartTag) => StartTag): Stage {
  return (next) => new RootChanger(next, change);
}

class RootChanger extends ProxyReceiver {
  #change: ((root: StartTag) => StartTag) | undefined;

  constructor(next: Receiver, change: (root: StartTag) => StartTag) {
    super(next);
    this.#change = change;
  }

  override startElement(tag: StartTag): void {
    const change = this.#change;
    this.#change = undefined;
    this.next.startElement(change ? change(tag) : tag);
  }
}
