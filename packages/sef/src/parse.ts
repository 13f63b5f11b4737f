import {
  attribute,
  NamespaceMap,
  type NodeName,
  type Receiver,
  type StartTag,
  startTag,
} from "@x/receiver-core";
import { NAME, SEF_NAMESPACE, STAMPS } from "./format.ts";
import { readTree, type SefObject } from "./tree.ts";

/** How to read an export file. */
export interface SefOptions {
  /** The name of the input in locations and errors. */
  readonly systemId?: string | undefined;
}

const DRAIN_EVERY = 512;

/**
 * Sends the text of a `.sef.json` file to `receiver` as a document, its stamps as processing instructions
 * after the root. It opens the receiver, and closes or aborts it.
 */
export async function parseSef(json: string, receiver: Receiver, options: SefOptions = {}): Promise<void> {
  if (options.systemId !== undefined) receiver.setSystemId(options.systemId);
  try {
    receiver.open();
    await send(readTree(json, options.systemId), receiver);
  } catch (error) {
    receiver.abort(error);
    throw error;
  }
  receiver.close();
  await receiver.drain();
}

async function send(root: SefObject, receiver: Receiver): Promise<void> {
  const namespaces = NamespaceMap.EMPTY.bind("", SEF_NAMESPACE);
  const name = (uri: string, localName: string): NodeName => ({ prefix: "", uri, localName });
  const tagOf = (object: SefObject): StartTag => {
    const isAttribute = (key: string): boolean => key !== NAME && !(object === root && STAMPS.includes(key));
    const attributes = [...object.members]
      .filter(([key]) => isAttribute(key))
      .map(([key, { value }]) => attribute(name("", key), value));
    const localName = object.members.get(NAME)?.value as string;
    return startTag(name(SEF_NAMESPACE, localName), { attributes, namespaces, location: object.location });
  };

  receiver.startDocument();
  const open = [[root].values()];
  for (let step = 1; open.length > 0; step++) {
    const object = open[open.length - 1].next().value;
    if (object !== undefined) {
      receiver.startElement(tagOf(object));
      open.push((object.children ?? []).values());
    } else if (open.pop() && open.length > 0) {
      receiver.endElement();
    }
    if (step % DRAIN_EVERY === 0) await receiver.drain();
  }
  for (const target of STAMPS) {
    const stamp = root.members.get(target);
    if (stamp) receiver.processingInstruction(target, stamp.value, root.location);
  }
  receiver.endDocument();
}
