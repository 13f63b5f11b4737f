import type { XmlElement, XmlNode } from "@x/receiver-core";

// What an expression gives, as far as its text plainly shows. Where it does not, the type is all that it could give.

type Value = string | number | boolean;

type Without<
  Text extends string,
  Open extends string,
  Close extends string,
> = Text extends `${infer Before}${Open}${string}${Close}${infer After}`
  ? Without<`${Before}${After}`, Open, Close>
  : Text;

type Holds<Text extends string, Part extends string> = Text extends `${string}${Part}${string}`
  ? true
  : false;

/** Without literals and predicates, and with a node test such as `text()` as `#`. */
type Outline<Text extends string> = NodeTests<Without<Without<Text, "'", "'">, "[", "]">>;

type NodeTests<Text extends string> =
  Text extends `${infer Before}${"text" | "comment" | "node"}()${infer After}`
    ? Before extends "" | `${string}${"/" | ":" | "("}`
      ? NodeTests<`${Before}#${After}`>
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
type Starred<Text extends string> = Text extends `${infer Before}*${infer After}`
  ? Before extends "" | `${string}${"/" | ":" | "@" | "|" | "}"}`
    ? Starred<`${Before}x${After}`>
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
  : IsPath<Outline<Text>> extends true
    ? Nodes
    : Outline<Text> extends `${infer Name extends keyof Returns}(${infer Inside})`
      ? true extends Holds<Inside, ")">
        ? Nodes | Value
        : Returns[Name]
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
