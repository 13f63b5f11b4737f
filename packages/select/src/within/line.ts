import { type Receiver, Sink } from "@x/receiver-core";
import type { Node } from "../evaluate/node.ts";
import { Recording } from "../recording.ts";
import { placed } from "../stream/procession.ts";
import type { Job, Workshop } from "./job.ts";

/** The source waits while about this many characters are queued behind an unfinished job. */
const MAX_QUEUED = 1024 * 1024;

/** The jobs of one stream. It starts so many at a time, and sends their results on in the order of the input. */
export class Line {
  /** The match whose filter was started last. */
  starting: Node | undefined;
  readonly #workshop: Workshop;
  readonly #concurrency: number;
  /** Those before `#head` have gone out, and those from `#unstarted` on have yet to start. */
  #jobs: Job[] = [];
  #head = 0;
  #unstarted = 0;
  #running = 0;
  #queued = 0;
  readonly #onGrow = (size: number): void => {
    this.#queued += size;
  };
  /** Whether a job has failed, and the failure once all before it have gone out. */
  #isFailing = false;
  #failure: { readonly error: unknown } | undefined;
  #waiters: (() => void)[] = [];

  constructor(workshop: Workshop, concurrency: number) {
    this.#workshop = workshop;
    this.#concurrency = concurrency;
  }

  get isEmpty(): boolean {
    return this.#head === this.#jobs.length;
  }

  /** Where what lies between matches goes at present. */
  get end(): Receiver {
    if (this.isEmpty) return this.#workshop.next;
    const last = this.#jobs[this.#jobs.length - 1];
    last.after ??= new Recording(this.#onGrow);
    return last.after;
  }

  /** Takes a match that is about to be read. */
  add(job: Job): void {
    if (job.isInLine && !this.isEmpty) job.outlet.target = job.output = new Recording(this.#onGrow);
    const mayStart =
      this.#unstarted === this.#jobs.length && this.#running < this.#concurrency && !this.#isFailing;
    this.#jobs.push(job);
    if (mayStart) this.#start(job);
    else job.input = new Recording(this.#onGrow);
  }

  /** The match has been read to its end. */
  finish(job: Job): void {
    if (job.state !== "reading") return;
    job.state = "read";
    if (job.input !== undefined) return;
    this.#close(job);
    this.#sendFinished();
  }

  /** Pending while the source must wait. With `toTheEnd`, until every whole match has gone out. */
  drain(toTheEnd = false): Promise<void> | undefined {
    if (this.#failure) return Promise.reject(this.#failure.error);
    const first = this.#jobs[this.#head];
    const isFull =
      toTheEnd || this.#isFailing || this.#unstarted < this.#jobs.length || this.#queued > MAX_QUEUED;
    if (first === undefined || first.state === "reading" || !isFull) return undefined;
    return new Promise<void>((resolve) => this.#waiters.push(resolve)).then(() => this.drain(toTheEnd));
  }

  abort(reason: unknown): void {
    this.#failure ??= { error: reason };
    const discard = new Sink();
    for (const job of this.#jobs.slice(this.#head)) {
      try {
        job.abort(reason, discard);
      } catch {
        // The others are still owed their abort, and `reason` is the failure to report.
      }
    }
    this.#wake();
  }

  #start(job: Job): void {
    this.#unstarted++;
    this.#running++;
    this.starting = job.node;
    job.start(this.#workshop);
  }

  #close(job: Job): void {
    const pending = job.close();
    const done = (): void => {
      job.state = "done";
      this.#running--;
    };
    if (pending === undefined) done();
    else pending.then(done, (error) => this.#fail(job, error)).then(() => this.#proceed());
  }

  #fail(job: Job, error: unknown): void {
    job.failure = { error: placed(error, job.node) };
    this.#isFailing = true;
  }

  /** Goes on after a job has ended outside any call from the source. */
  #proceed(): void {
    if (this.#failure) return;
    try {
      this.#sendFinished();
      while (this.#unstarted < this.#jobs.length && this.#running < this.#concurrency && !this.#isFailing) {
        this.#startLate(this.#jobs[this.#unstarted]);
        this.#sendFinished();
      }
    } catch (error) {
      this.#failure = { error };
    }
    this.#wake();
    this.#workshop.configuration.requestDrain?.();
  }

  #startLate(job: Job): void {
    try {
      this.#start(job);
      if (job.state === "read") this.#close(job);
    } catch (error) {
      this.#fail(job, error);
      // The rest of its events are still to come, and have nowhere to go.
      job.input = new Recording(() => {});
    }
  }

  #sendFinished(): void {
    const { next } = this.#workshop;
    for (let job = this.#jobs[this.#head]; job !== undefined; job = this.#jobs[++this.#head]) {
      if (job.failure) throw job.failure.error;
      if (job.output) {
        job.output.play(next);
        job.output = undefined;
        job.outlet.target = next;
      }
      if (job.state !== "done") break;
      job.after?.play(next);
    }
    if (this.#head * 2 < this.#jobs.length) return;
    this.#jobs = this.#jobs.slice(this.#head);
    this.#unstarted -= this.#head;
    this.#head = 0;
  }

  #wake(): void {
    for (const wake of this.#waiters.splice(0)) wake();
  }
}
