import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";

export type Command = readonly string[];

// Loading extra certificates slows every start of Node, and would flatter our start-up.
const { NODE_EXTRA_CA_CERTS: _, ...ENVIRONMENT } = process.env;

export interface Run {
  readonly seconds: number;
  readonly stderr: string;
}

function spawn(
  [program, ...args]: Command,
  stdout: "pipe" | "ignore",
  cwd?: string,
): { stdout: Buffer; stderr: string } {
  const result = spawnSync(program, args, {
    cwd,
    env: ENVIRONMENT,
    stdio: ["pipe", stdout, "pipe"],
    maxBuffer: 2 ** 28,
  });
  if (result.status !== 0) throw new Error(`${program} failed: ${result.error ?? result.stderr}`);
  return { stdout: result.stdout, stderr: String(result.stderr) };
}

function runOnce(command: Command, cwd?: string): Run {
  const start = performance.now();
  const { stderr } = spawn(command, "ignore", cwd);
  return { seconds: (performance.now() - start) / 1000, stderr };
}

/** The best run of each command. They take turns, so that a slow spell hits all alike. */
export function race(commands: readonly Command[], times: number, cwd?: string): Run[] {
  const rounds = Array.from({ length: times }, () => commands.map((command) => runOnce(command, cwd)));
  return commands.map((_, i) => rounds.map((round) => round[i]).sort((a, b) => a.seconds - b.seconds)[0]);
}

/** A hash of the part of a command's output that another's can be compared with. */
export function fingerprint(command: Command, part: (output: string) => string, cwd?: string): string {
  return createHash("sha256")
    .update(part(spawn(command, "pipe", cwd).stdout.toString("latin1")))
    .digest("hex");
}

export function succeeds([program, ...args]: Command): boolean {
  return spawnSync(program, args, { input: "" }).status === 0;
}
