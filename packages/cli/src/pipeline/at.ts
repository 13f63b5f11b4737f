import {
  type Location,
  type PluginContext,
  type PluginReport,
  ProxyReceiver,
  type Receiver,
  Sink,
  type Stage,
} from "@x/receiver-core";
import { type MatchSummary, type WithinOptions, within } from "@x/select";
import { editOf, isEdit } from "../edit/plugins.ts";
import { printNotice } from "../report/print.ts";
import { explainMatches } from "../select/matches.ts";
import { Matches } from "./matches.ts";
import type { PlannedFilter } from "./plan.ts";
import { isBuiltIn } from "./registry.ts";
import { SharedOutput } from "./shared-output.ts";
import { withTrailingStamps } from "./trailing-stamps.ts";

/** A context whose reports can be about one match. */
export interface AtContext extends PluginContext {
  report(result: PluginReport, match?: Location): void;
}

/** What every filter that has a path needs of the command. */
export interface AtHost {
  readonly inputName: string;
  readonly withinOptions: WithinOptions;
}

/** Creates a plugin once, and runs its stage on each match of `path`. */
export function applyAt(path: string, filter: PlannedFilter, context: AtContext, host: AtHost): Stage {
  const { plugin, concurrency = host.withinOptions.concurrency ?? 1 } = filter;
  if (isEdit(plugin)) return editAt(path, filter, host);
  const matches = new Matches(concurrency > 1);
  const outputs = new Map<string, SharedOutput>();
  let end: End | undefined;
  const stage = plugin.create(filter.options, {
    ...context,
    openOutput(name) {
      const output = outputs.get(name) ?? new SharedOutput(context.openOutput(name), matches, () => end);
      outputs.set(name, output);
      return output;
    },
    report: (result, place?: Location) =>
      context.report(result, (isBuiltIn(plugin) && place) || matches.current?.location),
  });
  // Ours check their options as they are made, and that must not wait for a match. A tee also asks for its file.
  if (isBuiltIn(plugin)) stage(new Sink());
  const wantedAnyway = isBuiltIn(plugin) ? [...outputs.values()] : [];

  const onSummary = (summary: MatchSummary): void => explain(summary, path, plugin.name, host, end);
  const onEach = (inner: Stage): Stage =>
    within(path, (next) => matches.start(inner, next), { ...host.withinOptions, concurrency, onSummary });
  const whole = ["stamp", "verify"].includes(plugin.name) ? withTrailingStamps(onEach, stage) : onEach(stage);
  return (next) => {
    end = new End(next, outputs, wantedAnyway);
    return whole(end);
  };
}

function editAt(path: string, { plugin, options }: PlannedFilter, host: AtHost): Stage {
  const edit = editOf(plugin, options, host.withinOptions);
  let end: End | undefined;
  const onSummary = (summary: MatchSummary): void =>
    explain({ ...summary, nested: 0 }, path, plugin.name, host, end);
  const stage = within(path, edit.stage, { ...edit.options, onSummary });
  return (next) => {
    end = new End(next, new Map(), []);
    return stage(end);
  };
}

function explain(
  summary: MatchSummary,
  path: string,
  filter: string,
  host: AtHost,
  end: End | undefined,
): void {
  const isBypassed = end?.getPipelineConfiguration().isBypassed && summary.namesSeen.length === 0;
  if (summary.count > 0) explainMatches(host.inputName, path, summary);
  else if (!isBypassed)
    printNotice(
      `${host.inputName}: nothing matches ${path}, so ${filter} did not run; ` +
        `the element names seen include ${summary.namesSeen.join(", ")}`,
    );
}

/** Stands behind all the matches, where it can give their side outputs the life of the whole stream. */
class End extends ProxyReceiver {
  readonly #outputs: ReadonlyMap<string, SharedOutput>;
  readonly #wantedAnyway: readonly SharedOutput[];

  constructor(
    next: Receiver,
    outputs: ReadonlyMap<string, SharedOutput>,
    wantedAnyway: readonly SharedOutput[],
  ) {
    super(next);
    this.#outputs = outputs;
    this.#wantedAnyway = wantedAnyway;
  }

  override open(): void {
    super.open();
    for (const output of this.#wantedAnyway) output.begin();
  }

  override abort(reason: unknown): void {
    for (const output of this.#outputs.values()) output.abandon(reason);
    super.abort(reason);
  }

  override drain(): Promise<void> | undefined {
    const pending = [...this.#outputs.values()].map((output) => output.drainAll()).concat(this.next.drain());
    return pending.some(Boolean) ? Promise.all(pending).then(() => {}) : undefined;
  }

  protected override beforeClose(): void {
    for (const output of this.#outputs.values()) output.finish();
  }
}
