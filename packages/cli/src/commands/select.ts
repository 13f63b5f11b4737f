import { Writable } from "node:stream";
import type { Command } from "../command-line/command.ts";
import { FILES, PATH } from "../command-line/shared-flags.ts";
import { openInput, sizeOf } from "../io/input.ts";
import { Outputs } from "../io/outputs.ts";
import { printProblem, printWarning, reportFailure } from "../report/print.ts";
import { type Problem, toProblem } from "../report/problem.ts";
import { progress } from "../report/progress.ts";
import { SELECT_FLAGS, type SelectFlags, withImpliedForm } from "../select/flags.ts";
import type { Form } from "../select/form.ts";
import { explainMatches } from "../select/matches.ts";
import { Misses } from "../select/misses.ts";
import { nodeForm } from "../select/node-forms.ts";
import { EXIT, raiseExitCode } from "../system/failure.ts";
import { STDIN_PATH } from "../system/standard-streams.ts";

export const command: Command = {
  name: "select",
  group: "Get data out",
  summary: "Print what a path matches, as XML, text, JSON or CSV",
  example: "'item[price > 10]' --csv --field @id --field name=title feed.xml",
  arguments: [PATH, FILES],
  flags: SELECT_FLAGS,
  action: select,
};

async function select([path, given]: [string, string[]], flags: SelectFlags): Promise<void> {
  const files = given.length > 0 ? given : [STDIN_PATH];
  // A count is printed as a result, so that the progress bar can have the terminal until then.
  const stdout = flags.count ? new Writable() : new Outputs(files[0], flags).open("-");
  let form: Form;
  try {
    form = await chooseForm(path, await withValidator(withImpliedForm(flags)), stdout);
  } catch (error) {
    raiseExitCode(EXIT.trouble);
    return reportFailure(error);
  }
  const { limit = Infinity } = flags;
  /** A problem comes after the records before it, which some forms print only at the end. */
  const problems: Problem[] = [];
  const misses = new Misses();
  progress.start(files.map(sizeOf));
  for (const file of files) {
    try {
      const input = await openInput(file);
      const summary = await form.read(input, limit - form.taken);
      if (summary.count > 0) explainMatches(input.name, path, summary);
      else misses.add(input.name, summary);
    } catch (error) {
      if (stdout.errored || form.hasFailed) throw stdout.errored ?? error;
      if (form.finish) problems.push(toProblem(error));
      else await reportFailure(error);
    }
    if (form.taken >= limit) break;
  }
  await form.finish?.();
  for (const problem of problems) await printProblem(problem);
  if (form.taken === 0 && limit > 0) misses.explain(path);
}

async function withValidator(flags: SelectFlags): Promise<SelectFlags> {
  if (flags.schema === undefined) return flags;
  const [{ loadSchema }, { SchemaValidator }] = await Promise.all([
    import("../schema/load.ts"),
    import("@x/xsd"),
  ]);
  const schema = await loadSchema(flags.schema, flags, printWarning);
  return {
    ...flags,
    hasSchema: true,
    validator: (next) =>
      new SchemaValidator(next, schema, { ...flags, defaults: flags.json === true && "text" }),
  };
}

async function chooseForm(path: string, flags: SelectFlags, stdout: Writable): Promise<Form> {
  if (flags.field === undefined) return nodeForm(path, flags, stdout);
  const form = await (await import("../select/field-form.ts")).FieldForm.create(path, flags, stdout);
  return flags.count ? nodeForm(path, flags, stdout) : form;
}
