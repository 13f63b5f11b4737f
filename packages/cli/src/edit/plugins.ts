import { type InsertOptions, insert, remove, rename, setValue } from "@x/edit";
import { XmlParser } from "@x/parser";
import {
  definePlugin,
  type Plugin,
  type PluginContext,
  type Receiver,
  Sink,
  type Stage,
  XmlError,
} from "@x/receiver-core";
import { type WithinOptions, xpath } from "@x/select";

type Options = Readonly<Record<string, unknown>>;

/** An edit at a path: what runs on each match, and what it asks of `within`. */
export interface Edit {
  stage(next: Receiver, fields?: Options): Receiver;
  readonly options: WithinOptions;
}

/** No edit has a side output or a report. */
const NO_CONTEXT: PluginContext = { openOutput: () => new Sink(), report() {} };

const set = definePlugin({
  name: "set",
  summary: "Give each match of --at a text, and create a missing attribute",
  options: {
    value: { type: "string", optional: true, help: "the text" },
    expr: { type: "string", optional: true, help: "or an expression on the match that gives it" },
  },
  create({ value, expr }) {
    if ((value === undefined) === (expr === undefined))
      throw new XmlError("XML_BAD_OPTION", "the filter set needs one of value and expr");
    if (value !== undefined) return setValue(value);
    return () => {
      throw new XmlError("XML_BAD_OPTION", "set:expr needs a path in --at");
    };
  },
});

const deleting = definePlugin({
  name: "delete",
  summary: "Remove each match of --at, with a line that it had to itself",
  create: remove,
});

const renaming = definePlugin({
  name: "rename",
  summary: "Rename each match of --at",
  options: { name: { type: "string", help: "name, prefix:name or Q{uri}name" } },
  create: ({ name }) => rename(name),
});

const inserting = definePlugin({
  name: "insert",
  summary: "Add XML to each match of --at, or beside it",
  options: {
    xml: { type: "string", help: "the fragment" },
    position: {
      type: "string",
      default: "last",
      choices: ["last", "first", "before", "after"],
      help: "where it goes",
    },
  },
  create: ({ xml, position }) => insert(xml, { parser: XmlParser, position }),
});

export const EDITS: Readonly<Record<"set" | "delete" | "rename" | "insert", Plugin>> = {
  set,
  delete: deleting,
  rename: renaming,
  insert: inserting,
};

export function isEdit(plugin: Plugin): boolean {
  return Object.values(EDITS).includes(plugin);
}

/** A mistyped name would otherwise wipe every value. */
function computed({ value, text }: Options, expression: string): string {
  if (value !== null && !Number.isNaN(value)) return text as string;
  const problem = value === null ? "finds no node" : "gives no number";
  throw new XmlError(
    "XML_BAD_EDIT",
    `${expression} ${problem} here; narrow the path, or put string() around it to set that`,
  );
}

/** @param paths The flags that say how paths are read. */
export function editOf(plugin: Plugin, options: Options, paths: WithinOptions): Edit {
  const stage: Stage = plugin.create(options, NO_CONTEXT);
  // What is set or deleted takes the matches inside it along.
  if (plugin === deleting) return { stage, options: paths };
  const nested = { ...paths, nested: true };
  if (plugin === renaming) return { stage: rename(options.name as string, paths), options: nested };
  if (plugin === inserting) {
    const { xml, position } = options as { xml: string; position?: InsertOptions["position"] };
    return {
      stage: insert(xml, { parser: XmlParser, position, namespaces: paths.namespaces }),
      options: nested,
    };
  }
  const creating = { ...paths, createsAttributes: true };
  if (options.expr === undefined) return { stage, options: creating };
  // On its own first, so that an error points into what was typed.
  xpath(options.expr as string, paths);
  return {
    stage: (next, fields) => setValue(computed(fields as Options, options.expr as string))(next),
    options: {
      ...creating,
      fields: { value: options.expr, text: `string(${options.expr})` },
    } as WithinOptions,
  };
}
