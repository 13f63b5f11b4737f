import { isWhitespace, type Location, type StartTag, XmlError } from "@x/receiver-core";
import type { Components, ElementDeclaration, Type } from "../components.ts";
import type { Atom } from "../datatypes/check.ts";
import { ANY_SIMPLE_TYPE, type SimpleType } from "../datatypes/simple-type.ts";
import { ANY_TYPE, textTypeOf } from "../types.ts";
import { listed, quote } from "../wording.ts";
import { Attributes } from "./attributes.ts";
import { Children, whyEmpty } from "./children.ts";
import { show } from "./content-errors.ts";
import type { Findings } from "./findings.ts";
import { Content, Frame } from "./frame.ts";
import { Ids } from "./ids.ts";
import { governingType, hasInstanceAttributes, isNilled } from "./instance-attributes.ts";
import { Keys, type TypedAttribute } from "./keys.ts";
import { LongValue } from "./long-value.ts";
import { Values } from "./values.ts";

/** A text longer than this is checked in pieces, if its type allows that. */
const PIECE_SIZE = 1 << 16;

/** Validates the elements of one stream as they go by. */
export class Assessor {
  readonly ids: Ids;
  /** The innermost element that has been looked at. */
  frame: Frame | undefined = undefined;
  readonly #components: Components;
  readonly #findings: Findings;
  readonly #maxValueSize: number;
  readonly #children: Children;
  readonly #values: Values;
  readonly #attributes: Attributes;
  readonly #keys: Keys;
  /** How many elements are open inside one that is unchecked. */
  #unseen = 0;

  constructor(components: Components, findings: Findings, maxValueSize: number) {
    this.#components = components;
    this.#findings = findings;
    this.#maxValueSize = maxValueSize;
    this.ids = new Ids(findings);
    this.#children = new Children(components, findings);
    this.#values = new Values(findings, this.ids);
    this.#attributes = new Attributes(components, findings, this.#values);
    this.#keys = new Keys(findings);
  }

  /** Gives the element's frame, unless it lies in one that is unchecked. */
  start(tag: StartTag, isInDocument: boolean): Frame | undefined {
    const parent = this.frame;
    if (parent !== undefined && parent.content === Content.unchecked) {
      this.#unseen++;
      return undefined;
    }
    const frame = parent === undefined ? new Frame(undefined, tag) : parent.enter(tag);
    this.frame = frame;
    const assessment =
      parent === undefined
        ? this.#children.assessOutermost(frame, !isInDocument)
        : this.#children.assess(frame, parent);
    if (typeof assessment !== "string") this.#begin(frame, assessment);
    else if (assessment === "lax") this.#begin(frame, undefined);
    else if (assessment === "refused") this.#leaveUnread();
    return frame;
  }

  text(text: string, location: Location | undefined): void {
    const frame = this.frame as Frame;
    const { content } = frame;
    if (frame.textType !== undefined) {
      frame.text += text;
      if (frame.text.length > PIECE_SIZE || frame.text.length > this.#maxValueSize)
        this.#relieve(frame, frame.textType);
    } else if (
      content === Content.elements
        ? !isWhitespace(text)
        : content === Content.empty || content === Content.nil
    ) {
      if (text !== "") this.#refuseText(frame, text, location);
    }
  }

  /** Gives the default that stands for the element's text, if it is empty and has one. */
  end(): string | undefined {
    if (this.#unseen > 0) {
      this.#unseen--;
      return undefined;
    }
    const frame = this.frame as Frame;
    const { textType, declaration, text } = frame;
    if (frame.model !== undefined && (frame.recovery !== undefined || !frame.state?.isFinal)) {
      this.#children.checkComplete(frame);
      this.#keys.spoil();
    }
    let atoms: Atom[] | undefined;
    if (textType !== undefined && !frame.isSpoilt) {
      if (frame.longValue !== undefined || needsWholeValue(frame, textType))
        atoms = this.#endValue(frame, textType);
      else this.#values.check(textType, text, frame, undefined);
    }
    if (this.#keys.isActive) this.#keys.end(frame, atoms);
    this.frame = frame.parent;
    if (frame.parent === undefined) {
      this.ids.finish();
      this.#findings.reset();
    }
    return textType !== undefined && text === "" && !frame.hasChildren ? declaration?.value?.text : undefined;
  }

  #begin(frame: Frame, declaration: ElementDeclaration | undefined): void {
    const { tag } = frame;
    frame.declaration = declaration;
    const isUnusual = hasInstanceAttributes(tag);
    let type: Type | undefined = declaration === undefined ? ANY_TYPE : declaration.type;
    if (declaration?.isAbstract) type = this.#refuseAbstract(frame, declaration);
    else if (isUnusual || (type.kind === "complex" && type.isAbstract))
      type = governingType(frame, this.#components, this.#findings);
    if (type === undefined) {
      this.#leaveUnread();
      return;
    }
    frame.type = type;
    const typed: TypedAttribute[] | undefined =
      this.#keys.isActive || declaration?.constraints.length ? [] : undefined;
    const hasNoAttributes = tag.attributes.length === 0 && (type.kind === "simple" || type.uses.length === 0);
    const isRight = hasNoAttributes || this.#attributes.check(frame, type, typed);
    if (typed !== undefined) {
      this.#keys.start(frame, typed);
      if (!isRight) this.#keys.spoil();
    }
    if (isUnusual && isNilled(frame, this.#findings)) frame.content = Content.nil;
    else expectContent(frame, type);
  }

  #refuseAbstract(frame: Frame, declaration: ElementDeclaration): undefined {
    const substitutes = show(
      declaration.substitutes.filter(({ isAbstract }) => !isAbstract),
      frame,
    );
    const cure =
      substitutes.length > 0
        ? `expected ${listed(substitutes)} in its place`
        : "the schema has nothing to stand in its place";
    this.#findings.report("cvc-elt.2", `${frame.label} is abstract; ${cure}`, frame);
  }

  #leaveUnread(): void {
    this.#findings.mayLackIds = true;
    this.#keys.overlook();
  }

  #refuseText(frame: Frame, text: string, location: Location | undefined): void {
    if (frame.isSpoilt) return;
    frame.isSpoilt = true;
    const [code, reason] =
      frame.content === Content.elements
        ? ["cvc-complex-type.2.3", "can hold only elements"]
        : whyEmpty(frame);
    const spot = { path: frame.path, location: location?.line ? location : frame.tag.location };
    this.#findings.reportAt(
      code,
      `${frame.label} ${reason}, but it holds ${isWhitespace(text) ? "white space" : "text"}`,
      spot,
    );
  }

  /** Passes on the text so far, if it need not be whole. */
  #relieve(frame: Frame, type: SimpleType): void {
    const { text, declaration } = frame;
    if (LongValue.suits(type) && !frame.isField && !declaration?.value?.isFixed) {
      frame.longValue ??= new LongValue(type, frame.tag.namespaces);
      // What stays is a whole character, and tells that the element is not empty.
      const end = text.length - (/[\udc00-\udfff]/.test(text[text.length - 1]) ? 2 : 1);
      frame.longValue.add(text.slice(0, end));
      frame.text = text.slice(end);
    }
    if ((frame.longValue?.rest.length ?? frame.text.length) <= this.#maxValueSize) return;
    const problem = `${frame.path}: a value of more than ${this.#maxValueSize} characters would have to be held; raise \`maxValueSize\``;
    throw new XmlError("XML_VALUE_LIMIT", problem, { location: frame.tag.location });
  }

  #endValue(frame: Frame, type: SimpleType): Atom[] | undefined {
    const { longValue, text } = frame;
    const constraint = frame.declaration?.value;
    if (longValue) {
      longValue.add(text);
      const fault = longValue.finish();
      if (fault) this.#findings.report(fault.code, fault.describe(), frame);
      return undefined;
    }
    if (!frame.hasChildren)
      return this.#values.read(type, text === "" ? undefined : text, constraint, frame, undefined);
    if (constraint?.isFixed)
      this.#findings.report(
        "cvc-elt.5.2.2.1",
        `${frame.label} holds elements; expected only its fixed value, ${quote(constraint.text)}`,
        frame,
      );
    return undefined;
  }
}

function needsWholeValue({ isField, declaration }: Frame, type: SimpleType): boolean {
  return isField || type.hasRoles || declaration?.value !== undefined;
}

function expectContent(frame: Frame, type: Type): void {
  const textType = textTypeOf(type);
  if (textType !== undefined) {
    frame.content = Content.text;
    if (!textType.takesAnything || needsWholeValue(frame, textType)) frame.textType = textType;
  } else if (type.kind === "complex" && type.model !== undefined) {
    frame.content = type.isMixed ? Content.mixed : Content.elements;
    frame.model = type.model;
    frame.state = type.model.automaton.start;
    if (type.isMixed && frame.declaration?.value !== undefined) frame.textType = ANY_SIMPLE_TYPE;
  } else {
    frame.content = Content.empty;
  }
}
