import { type NodeName, qualifiedName, type Receiver, type StartTag } from "@x/receiver-core";

type Method = Exclude<
  keyof Receiver,
  "setPipelineConfiguration" | "setSystemId" | "drain" | "usesTypeAnnotations"
>;

/** A call on a receiver, as its method's name and its arguments: `["characters", "hello"]`. */
export type RecordedEvent = { [Name in Method]: readonly [Name, ...Parameters<Receiver[Name]>] }[Method];

/** Makes each call on `receiver`. */
export function play(events: Iterable<RecordedEvent>, receiver: Receiver): void {
  for (const [method, ...parameters] of events) Reflect.apply(receiver[method], receiver, parameters);
}

/**
 * A line for each event, to compare streams by: adjacent text is joined, namespaces are sorted, and locations
 * and name codes are left out.
 */
export function describeEvents(events: Iterable<RecordedEvent>): string[] {
  const joined: RecordedEvent[] = [];
  for (const event of events) {
    const last = joined.at(-1);
    if (event[0] !== "characters") {
      joined.push(event);
    } else if (last?.[0] === "characters" && (last[3] ?? 0) === (event[3] ?? 0)) {
      joined[joined.length - 1] = ["characters", last[1] + event[1], undefined, last[3]];
    } else if (event[1] !== "") {
      joined.push(event);
    }
  }
  return joined.map(describe);
}

const MAX_LINES_LISTED = 60;

/** The events for a message, each on an indented line of its own. */
export function listing(events: Iterable<RecordedEvent>): string {
  const lines = describeEvents(events);
  if (lines.length === 0) return " of no events";
  const rest = lines.splice(MAX_LINES_LISTED).length;
  return `\n  ${[...lines, ...(rest > 0 ? [`and ${rest} more`] : [])].join("\n  ")}`;
}

function describe(event: RecordedEvent): string {
  switch (event[0]) {
    case "startElement":
      return describeTag(event[1]);
    case "characters":
    case "comment":
    case "append":
      return `${event[0]} ${toJson(event[1])}${flags(event[3])}`;
    case "processingInstruction":
      return `${event[0]} ${event[1]} ${toJson(event[2])}${flags(event[4])}`;
    case "startDocument":
      return `${event[0]}${flags(event[1])}`;
    case "docType":
    case "entityReference":
      return `${event[0]} ${toJson(event[1])}`;
    case "setUnparsedEntity":
      return event.join(" ").trimEnd();
    default:
      return event[0];
  }
}

function describeTag({ name, attributes, namespaces, type, properties }: StartTag): string {
  const bindings = [...namespaces].map(({ prefix, uri }) => ` xmlns${prefix && ":"}${prefix}=${toJson(uri)}`);
  const values = attributes.map(
    (it) => ` ${describeName(it.name)}=${toJson(it.value)}${annotation(it.type)}${flags(it.properties)}`,
  );
  return `startElement ${describeName(name)}${annotation(type)}${flags(properties)}${bindings.sort().join("")}${values.join("")}`;
}

function describeName(name: NodeName): string {
  return name.uri === "" ? qualifiedName(name) : `{${name.uri}}${qualifiedName(name)}`;
}

function annotation(type: string): string {
  return type.startsWith("xs:untyped") ? "" : ` as ${type}`;
}

function flags(properties: number | undefined): string {
  return properties ? ` [${properties}]` : "";
}

function toJson(value: unknown): string {
  return JSON.stringify(value, (key, field) => {
    if (key === "code" || key === "fingerprint") return undefined;
    if (typeof field === "bigint") return `${field}n`;
    if (typeof field === "function") return "(function)";
    return field instanceof Map ? "(map)" : field;
  });
}
