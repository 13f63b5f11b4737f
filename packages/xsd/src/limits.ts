import { XmlError } from "@x/receiver-core";

const DEFAULTS = { maxSchemaSize: 1_000_000, maxKeys: 5_000_000, maxValueSize: 10_000_000 };

type Limit = keyof typeof DEFAULTS;

export function limitOf(options: Readonly<Partial<Record<Limit, number | undefined>>>, name: Limit): number {
  const limit = options[name] ?? DEFAULTS[name];
  if (typeof limit === "number" && limit >= 1) return limit;
  throw new XmlError("XML_BAD_OPTION", `\`${name}\` must be a number, 1 or more, but it is ${limit}`);
}
