// One worker running the Python core: calls go in order, and a dead worker is replaced.
import { proxy, type Remote, wrap } from "comlink";
import { unpacked } from "../worker/payload";
import type { Core } from "../worker/worker";
import type { AnyName, Args, CallName, Result } from "./calls";
import { STREAMED } from "./calls.generated";
import { Observable } from "./observable";
import { diagnose, type StartFailure } from "./start-failure";

const START_TIMEOUT_MS = 60_000;
const PING_TIMEOUT_MS = 3000;
const CANCEL_GRACE_MS = 700;
const LONG_TEXT = 1_000_000;
const MAX_FILE_BYTES = 200_000_000;
const MAX_TOTAL_BYTES = 500_000_000;

const ids = new WeakMap<object, number>();
let lastId = 0;

/** Lets the core keep what it was given. A file that is chosen again gets a new number. */
function idOf(given: object) {
  if (!ids.has(given)) ids.set(given, ++lastId);
  return ids.get(given);
}

/** Writing, copying or parsing a long text takes a while, so the screen gets a turn after each. */
async function restAfter(text: string): Promise<void> {
  if (text.length > LONG_TEXT) await new Promise((resolve) => setTimeout(resolve));
}

/** Input that the core refused, with the form field at fault. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly field: string | null = null,
  ) {
    super(message);
  }
}

export interface Progress {
  task: string;
  fraction: number;
}

interface CallOptions {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** Restart a worker that is silent for this long. */
  patienceMs?: number;
}

export type Call = <N extends AnyName>(name: N, args: Args<N>) => Promise<Result<N>>;

interface Running {
  worker: Worker;
  core: Remote<Core>;
  stopped: Promise<never>;
  stop: (reason: Error) => void;
  /** The id of the comparison that this worker keeps. */
  kept?: number;
}

function payload(name: string): string {
  return document.getElementById(`payload-${name}`)?.textContent ?? "";
}

export class Engine extends Observable {
  status: "idle" | "starting" | "ready" | "failed" = "idle";
  startProgress = 0;
  failure: StartFailure | null = null;
  /** Which audit this worker has open. A restart forgets it. */
  holder: object | null = null;
  private running: Promise<Running> | null = null;
  private queue: Promise<unknown> = Promise.resolve();
  private onProgress: ((progress: Progress) => void) | undefined;

  start(): Promise<Running> {
    this.running ??= this.launch();
    return this.running;
  }

  call<N extends CallName>(name: N, args: Args<N>, options: CallOptions = {}): Promise<Result<N>> {
    return this.run((call) => call(name, args), options);
  }

  /** Runs a job with the worker to itself; once more on a fresh worker, if that one dies. */
  run<T>(job: (call: Call) => Promise<T>, options: CallOptions = {}): Promise<T> {
    const attempt = () => this.attempt(job, options);
    const result = this.queue.then(attempt).catch((error) => {
      if (error instanceof Refusal || options.signal?.aborted || this.status === "failed")
        throw error;
      return attempt();
    });
    this.queue = result.catch(() => {});
    return result;
  }

  /** Ends the worker after its work, since only that gives its memory back. */
  retire(): void {
    const end = async () => (await this.running)?.stop(new Error("The calculator was retired."));
    this.queue = this.queue.then(end).catch(() => {});
  }

  private async attempt<T>(job: (call: Call) => Promise<T>, options: CallOptions): Promise<T> {
    const { signal, patienceMs } = options;
    signal?.throwIfAborted();
    const running = await this.start();
    const { core, stopped, stop } = running;
    signal?.throwIfAborted();
    let timer: ReturnType<typeof setTimeout> | undefined;
    const stopAfter = (ms: number | undefined) => {
      clearTimeout(timer);
      if (ms !== undefined)
        timer = setTimeout(() => stop(new Error("The calculator stopped.")), ms);
    };
    // Python cannot be interrupted from a file, so cancelling means a new worker.
    const cancel = () => stopAfter(CANCEL_GRACE_MS);
    const keepWaiting = () => signal?.aborted || stopAfter(patienceMs);
    signal?.addEventListener("abort", cancel);
    this.onProgress = (progress) => {
      keepWaiting();
      options.onProgress?.(progress);
    };
    try {
      // A worker that was killed sends no event.
      stopAfter(PING_TIMEOUT_MS);
      const pinged = core.ping();
      // The job follows at once, since the ping's answer would wait for the screen to be painted.
      const done = job(async (name, args) =>
        this.send(core, name, await this.withoutComparison(running, args)),
      );
      done.catch(() => {});
      await Promise.race([pinged, stopped]);
      keepWaiting();
      return await Promise.race([done, stopped]);
    } catch (error) {
      if (!(error instanceof Refusal)) stop(error as Error);
      throw error;
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", cancel);
    }
  }

  /** A form's comparison is many megabytes and never changes, so a worker is sent it once. */
  private async withoutComparison<A extends object>(running: Running, args: A): Promise<A> {
    const { form } = args as { form?: { comparison?: object | null } };
    const comparison = form?.comparison;
    if (!comparison) return args;
    if (running.kept !== idOf(comparison)) {
      await this.send(running.core, "keep_comparison", { comparison });
      running.kept = idOf(comparison);
    }
    return { ...args, form: { ...form, comparison: "kept" } };
  }

  private async send<N extends AnyName>(
    core: Remote<Core>,
    name: N,
    args: Args<N>,
  ): Promise<Result<N>> {
    const files: File[] = [];
    const streams: File[] = [];
    const streamed = new Set<unknown>(STREAMED[name]?.flatMap((key) => Reflect.get(args, key)));
    function withoutFiles(_: string, value: unknown): unknown {
      if (!(value instanceof File)) return value;
      return streamed.has(value)
        ? { $stream: streams.push(value) - 1, name: value.name, size: value.size, id: idOf(value) }
        : { $file: files.push(value) - 1, name: value.name };
    }
    // An audit has too many values to look at each without a pause.
    const text = JSON.stringify(args, name in STREAMED ? withoutFiles : undefined);
    if (files.length > 1 && files.reduce((sum, { size }) => sum + size, 0) > MAX_TOTAL_BYTES) {
      throw new Refusal(`These files come to more than ${MAX_TOTAL_BYTES / 1e6} MB, the limit.`);
    }
    const contents = await Promise.all(files.map(bytesOf));
    const ask = async () => {
      await restAfter(text);
      const reply = await core.call(name, text, contents, streams);
      await restAfter(reply);
      const parsed = JSON.parse(reply);
      await restAfter(reply);
      return parsed;
    };
    let answer = await ask();
    if (answer.needs_workbooks) {
      this.onProgress?.({ task: "Preparing to read workbooks", fraction: 0.3 });
      await core.installWorkbookReaders(payload("wheels"));
      answer = await ask();
    }
    if ("error" in answer) throw new Refusal(answer.error, answer.field);
    return answer.result;
  }

  private async launch(): Promise<Running> {
    this.update("starting", 0.1);
    let timer: ReturnType<typeof setTimeout> | undefined;
    try {
      const running = this.spawn(await unpacked(payload("worker"), "text/javascript").blob());
      const tooSlow = new Error(`Python did not start in ${START_TIMEOUT_MS / 1000} seconds.`);
      timer = setTimeout(() => running.stop(tooSlow), START_TIMEOUT_MS);
      const payloads = { wasm: payload("wasm"), stdlib: payload("stdlib"), core: payload("core") };
      const report = proxy((task: string, fraction: number) =>
        this.status === "starting"
          ? this.update("starting", fraction)
          : this.onProgress?.({ task, fraction }),
      );
      await Promise.race([running.core.start(payloads, report), running.stopped]);
      await Promise.race([this.send(running.core, "version", {}), running.stopped]);
      this.update("ready", 1);
      return running;
    } catch (error) {
      this.failure = await diagnose(error, ["worker", "wasm", "stdlib", "core"].map(payload));
      this.update("failed", 0);
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }

  private spawn(source: Blob): Running {
    const worker = new Worker(URL.createObjectURL(source));
    let stop: Running["stop"] = () => {};
    const stopped = new Promise<never>((_, reject) => {
      let isStopped = false;
      stop = (reason) => {
        if (isStopped) return;
        isStopped = true;
        worker.terminate();
        this.running = this.holder = null;
        reject(reason);
      };
    });
    stopped.catch(() => {});
    worker.addEventListener("error", (event) =>
      stop(new Error(event.message || "The browser refused to run a worker.")),
    );
    return { worker, core: wrap<Core>(worker), stopped, stop };
  }

  private update(status: Engine["status"], fraction: number): void {
    this.status = status;
    this.startProgress = fraction;
    this.changed();
  }
}

export async function bytesOf(file: File): Promise<ArrayBuffer> {
  if (file.size > MAX_FILE_BYTES) {
    throw new Refusal(`${file.name} is larger than ${MAX_FILE_BYTES / 1e6} MB, the limit.`);
  }
  return file.arrayBuffer().catch(() => {
    throw new Refusal(`${file.name} has changed or cannot be read. Choose it again.`);
  });
}

/** For entries and short answers. */
export const quick = new Engine();
/** For long work, which must never hold up the other. Started when first needed. */
export const background = new Engine();
