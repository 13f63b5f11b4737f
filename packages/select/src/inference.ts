import type { XmlElement, XmlNode } from "@x/receiver-core";

// What an expression gives, as far as its text plainly shows. Where it does not, the type is all that it could give.

type Value = string | number | boolean;

/** The part of `Text` before the first `Mark`, or all of it. */
type Before<Text extends string, Mark extends string> = Text extends `${infer Start}${Mark}${string}`
  ? Start
  : Text;

/** The kind of quote that comes first. */
type FirstQuote<Text extends string> = true extends Holds<Before<Text, "'">, '"'> ? '"' : "'";

/** With each literal as `$`. */
type Unquoted<
  Text extends string,
  Quote extends string = FirstQuote<Text>,
> = Text extends `${infer Start}${Quote}${string}${Quote}${infer Rest}` ? `${Start}$${Unquoted<Rest>}` : Text;

/** With each outermost pair of brackets, and all that is in it, as `Mark`. */
type Folded<
  Text extends string,
  Open extends string,
  Close extends string,
  Mark extends string,
> = Text extends `${infer Start}${Open}${infer Rest}`
  ? `${Start}${Mark}${Folded<AfterClosing<Rest, Open, Close>, Open, Close, Mark>}`
  : Text;

type AfterClosing<
  Text extends string,
  Open extends string,
  Close extends string,
> = Text extends `${infer Inside}${Close}${infer Rest}`
  ? Inside extends `${string}${Open}${infer Deeper}`
    ? AfterClosing<AfterClosing<`${Deeper}${Close}${Rest}`, Open, Close>, Open, Close>
    : Rest
  : "";

type Holds<Text extends string, Part extends string> = Text extends `${string}${Part}${string}`
  ? true
  : false;

/** The top level alone: without predicates and URIs, with a node test such as `text()` as `#`, and with brackets as `()`. */
type Outline<Text extends string> = NodeTests<
  Folded<Folded<Folded<Unquoted<Text>, "{", "}", "}">, "[", "]", "">, "(", ")", "()">
>;

type NodeTests<Text extends string> =
  Text extends `${infer Start}${"text" | "comment" | "node"}()${infer After}`
    ? Start extends "" | `${string}${"/" | ":" | "|"}`
      ? NodeTests<`${Start}#${After}`>
      : Text
    : Text;

type Digit = "0" | "1" | "2" | "3" | "4" | "5" | "6" | "7" | "8" | "9";
type Operator = " " | "(" | ")" | "]" | "=" | "<" | ">" | "+" | "$" | '"' | "'" | "," | "\n" | "\t";

type IsPath<Text extends string> = Text extends "" | `${"" | "."}${Digit | "-"}${string}`
  ? false
  : true extends Holds<Text, Operator | `*${Digit | "-" | "@" | "." | "*"}`>
    ? false
    : Starred<Text>;

/** A star is a name only where a step or a local name starts. */
type Starred<Text extends string> = Text extends `${infer Start}*${infer After}`
  ? Start extends "" | `${string}${"/" | ":" | "@" | "|" | "}"}`
    ? Starred<`${Start}x${After}`>
    : false
  : true;

type Returns = Record<"number" | "count" | "sum" | "string-length" | "round" | "floor" | "ceiling", number> &
  Record<"boolean" | "not" | "contains" | "starts-with" | "ends-with" | "matches" | "lang", boolean> &
  Record<
    "string" | "concat" | "name" | "local-name" | "normalize-space" | "string-join" | "replace" | "substring",
    string
  > &
  Record<"substring-before" | "substring-after" | "translate" | "lower-case" | "upper-case", string>;

type Given<Text extends string, Nodes> = string extends Text
  ? Nodes | Value
  : OfOutline<Outline<Text>, Nodes>;

/** The operator that binds least decides. Beside `|`, or without its spaces, a word may be a name instead. */
type OfOutline<Text extends string, Nodes> =
  IsPath<Text> extends true
    ? Nodes
    : Text extends `${infer Name extends keyof Returns}()`
      ? Returns[Name]
      : true extends Holds<Text, "=" | "<" | ">">
        ? boolean
        : true extends Holds<Text, "|">
          ? Nodes | Value
          : true extends Holds<Text, " and " | " or ">
            ? boolean
            : true extends Holds<
                  Text,
                  `${")" | " " | Digit}${"and" | "or"}` | `${"and" | "or"}${"(" | " " | "$"}`
                >
              ? Nodes | Value
              : true extends Holds<Text, "+" | " - " | " * " | " div " | " mod ">
                ? number
                : Nodes | Value;

type NodeOf<Text extends string> = string extends Text
  ? XmlNode
  : Text extends "/" | "." | `${string}.`
    ? XmlNode
    : true extends Holds<Outline<Text>, "@" | "#" | "::" | "(" | "|">
      ? XmlNode
      : XmlElement;

/** What an expression gives on a node. */
export type ResultOf<Text extends string> = Given<Text, NodeOf<Text>[]>;

/** What each match of an expression is. */
export type MatchOf<Text extends string> = Given<Text, NodeOf<Text>>;

/** Names, and their expressions. One in an array gives all of its nodes. */
export type Fields = Readonly<Record<string, string | readonly [string]>>;

/** The record that fields make. */
export type RecordOf<Declared extends Fields> = {
  -readonly [Name in keyof Declared]: Declared[Name] extends infer Field
    ? Field extends readonly [infer Text extends string]
      ? Given<Text, string>[]
      : Given<Field & string, string | null>
    : never;
};
