import { attribute, type Receiver, XmlError } from "@x/receiver-core";
import type { Ancestry } from "../ancestry.ts";
import { type Deferred, locationOf, type Node } from "../evaluate/node.ts";
import { attributeOf } from "../items.ts";
import { sendStart } from "../stream/listener.ts";
import { AttributeResult } from "./attributes.ts";
import { Job, Outlet } from "./job.ts";
import { TextOutlet, UnmarkingOutlet } from "./outlets.ts";

/** The job for a match that is no attribute, and what sends it the match's start. */
export function jobFor(node: Node, ancestry: Ancestry, next: Receiver, fields: unknown): [Job, Deferred] {
  const tag = node.tag && ancestry.detach(node.tag);
  const text = node.kind === "text" ? new TextOutlet(next, node) : undefined;
  const job = new Job(node, text ?? new (tag === node.tag ? Outlet : UnmarkingOutlet)(next), true, fields);
  job.outlet.partsValues = node.parent?.tag !== undefined;
  const send: Deferred = (out) => {
    if (text) out.append(text.item, node.location);
    else if (tag) out.startElement(tag);
    else sendStart(node, out);
  };
  return [job, send];
}

/** The same for an attribute, with what gathers its result. */
export function attributeJobFor(
  node: Node,
  next: Receiver,
  fields: unknown,
): [Job, Deferred, AttributeResult] {
  if (node.kind !== "attribute")
    throw new XmlError("XML_BAD_CALL", "a filter cannot run on a namespace node; match its element instead");
  const old = attributeOf(node) ?? attribute(node.name, "");
  const job = new Job(node, new Outlet(next), false, fields);
  const result = new AttributeResult(old, attributeOf(node) === undefined);
  job.outlet.target = result;
  const item = { kind: "attribute", name: old.name, value: old.value, type: old.type } as const;
  return [job, (out) => out.append(item, locationOf(node)), result];
}
