import { parse, xmlSource } from "@x/parser";
import { Sink, XmlError } from "@x/receiver-core";
import { compileSchema, type Schema, SchemaValidator } from "@x/xsd";
import { XmlDocument, XmlValidateError, XsdValidator } from "libxml2-wasm";
import type { Random } from "../mutate.ts";
import { departs } from "./departures.ts";
import { mutated } from "./mutate.ts";
import { DOCUMENT, SCHEMA, VALUES } from "./sample.ts";

let sample: { readonly ours: Schema; readonly theirs: XsdValidator } | undefined;

function compile(text: string): Promise<Schema> {
  return compileSchema(["memory:/shop.xsd"], { load: () => xmlSource(text) });
}

async function errorsOf(xml: string, schema: Schema): Promise<string[]> {
  const errors: string[] = [];
  const typed = Object.assign(new Sink(), { usesTypeAnnotations: () => true });
  await parse(
    xml,
    new SchemaValidator(typed, schema, {
      defaults: true,
      onError: (error) => errors.push(`${error.code} ${error}`),
    }),
  );
  return errors;
}

function refusalOf(xml: string, validator: XsdValidator): string | undefined {
  const document = XmlDocument.fromString(xml);
  try {
    validator.validate(document);
    return undefined;
  } catch (error) {
    if (error instanceof XmlValidateError) return error.message;
    throw error;
  } finally {
    document.dispose();
  }
}

/** With a flaw in the sample, both would refuse nearly every mutation, and so agree whatever they check. */
async function prepare(): Promise<NonNullable<typeof sample>> {
  const theirs = XsdValidator.fromDoc(XmlDocument.fromString(SCHEMA));
  const refusal = refusalOf(DOCUMENT, theirs);
  if (refusal !== undefined) throw new Error(`the sample is not valid: ${refusal}`);
  return { ours: await compile(SCHEMA), theirs };
}

/** A mutated document must get libxml2's verdict. A mutated schema must be refused in words, or work. */
export async function examineValidation(random: Random): Promise<string | undefined> {
  if (random(10) === 0) return examineSchema(mutated(SCHEMA, ["0", "2", "unbounded", "#all", ""], random));
  sample ??= await prepare();
  const xml = mutated(DOCUMENT, VALUES, random);
  const [ours, theirs] = [await errorsOf(xml, sample.ours), refusalOf(xml, sample.theirs)];
  if ((ours.length === 0) === (theirs === undefined)) return undefined;
  if (theirs !== undefined && departs(theirs)) return undefined;
  return `${xml}\n  we: ${ours.join("\n") || "valid"}\n  libxml2: ${theirs ?? "valid"}`;
}

async function examineSchema(text: string): Promise<string | undefined> {
  try {
    await errorsOf(DOCUMENT, await compile(text));
  } catch (error) {
    if (!(error instanceof XmlError) || error.location.line === 0)
      return `${text}\n  threw ${(error as Error).stack}`;
  }
  return undefined;
}
