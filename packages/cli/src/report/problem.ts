import { type Excerpt, XmlError } from "@x/receiver-core";
import { exitCodeOf, Failure, messageOf } from "../system/failure.ts";
import { withFlagNames } from "./flag-names.ts";

/** An error or a warning as plain data, which can come from another thread. */
export interface Problem {
  readonly code: string | undefined;
  readonly message: string;
  readonly path: string | undefined;
  readonly line: number | undefined;
  readonly column: number | undefined;
  /** For an error of validation, the path of the element or attribute. */
  readonly node?: string | undefined;
  readonly excerpt: Excerpt | undefined;
  readonly exitCode: number;
}

export function toProblem(error: unknown): Problem {
  const known = error instanceof XmlError ? error : undefined;
  const isExpected = known !== undefined || error instanceof Failure;
  return {
    code: known?.code,
    message: isExpected ? withFlagNames(messageOf(error)) : `unexpected failure: ${messageOf(error)}`,
    path: known?.location.systemId,
    line: known?.location.line || undefined,
    column: known?.location.column || undefined,
    node: (known as { path?: string } | undefined)?.path,
    excerpt: known?.excerpt,
    exitCode: exitCodeOf(error),
  };
}

/** The fields that `--json` prints. */
export function toJson({ code, message, line, column, node }: Problem): object {
  return { code, message, line, column, node };
}
