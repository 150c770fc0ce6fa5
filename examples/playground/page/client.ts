// The page's end of the line to the worker.
import type { Envelope, Load, Reply, Request } from "../protocol.ts";

const TYPING_PAUSE_MILLISECONDS = 250;
/** The worker reads its messages many times a second, so after this long it is stuck. */
const STOP_MILLISECONDS = 8000;

export interface Owner {
  current(): Load;
  onReply(reply: Reply): void;
  /** The worker has been ended. The next request starts another. */
  onFailure(message: string): void;
}

export class Client {
  #worker?: Worker;
  #revision = 0;
  #isLoaded = false;
  #frameRequest = 0;
  #questions = new Map<number, (text?: string) => void>();
  #lastQuestion = 0;
  #loadTimer?: ReturnType<typeof setTimeout>;
  #stopTimer?: ReturnType<typeof setTimeout>;

  constructor(private owner: Owner) {}

  /** The program has changed. It is loaded at the next pause in typing, or before the next request. */
  invalidate(delay: number = TYPING_PAUSE_MILLISECONDS): void {
    this.#revision++;
    this.#isLoaded = false;
    clearTimeout(this.#loadTimer);
    this.#loadTimer = setTimeout(() => this.#loadedWorker(), delay);
  }

  send(request: Request): void {
    this.#loadedWorker().postMessage(request);
    if (request.kind !== "stop") return;
    this.#stopTimer ??= setTimeout(() => this.#fail("The run did not answer, and was ended."), STOP_MILLISECONDS);
  }

  /** An expression's value where the run is paused, or nothing if it has none there. */
  evaluate(expression: string): Promise<string | undefined> {
    const id = ++this.#lastQuestion;
    this.send({ kind: "evaluate", id, expression });
    return new Promise((resolve) => this.#questions.set(id, resolve));
  }

  #answer(id: number, text?: string): void {
    this.#questions.get(id)?.(text);
    this.#questions.delete(id);
  }

  #loadedWorker(): Worker {
    const worker = this.#worker ??= this.#spawn();
    if (!this.#isLoaded) {
      worker.postMessage({ kind: "load", revision: this.#revision, ...this.owner.current() } satisfies Request);
      this.#isLoaded = true;
    }
    return worker;
  }

  #spawn(): Worker {
    const worker = new Worker("worker.js", { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Envelope>) => {
      if (data.kind === "stopped") this.#cancelStopTimer();
      else if (data.kind === "evaluated") this.#answer(data.id, data.text);
      else if (data.kind === "snapshot") this.#deliverAtNextFrame(data);
      else this.#deliver(data);
    };
    worker.onerror = ({ message }) =>
      this.#fail(`The playground itself failed: ${message ?? "its worker did not load"}`);
    return worker;
  }

  #deliver(envelope: Envelope): void {
    if (envelope.revision === this.#revision) this.owner.onReply(envelope);
  }

  /** Only the newest is drawn, so that a slow device does not fall behind a run. */
  #deliverAtNextFrame(snapshot: Envelope): void {
    cancelAnimationFrame(this.#frameRequest);
    this.#frameRequest = requestAnimationFrame(() => this.#deliver(snapshot));
  }

  #cancelStopTimer(): void {
    clearTimeout(this.#stopTimer);
    this.#stopTimer = undefined;
  }

  #fail(message: string): void {
    this.#cancelStopTimer();
    for (const id of this.#questions.keys()) this.#answer(id);
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#isLoaded = false;
    this.owner.onFailure(message);
  }
}
