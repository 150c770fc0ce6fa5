// The connection to an editor, and the ways in which it ends.
import { Buffer } from "node:buffer";
import type { Readable, Writable } from "node:stream";
import * as lsp from "./library.ts";

/** `finished` gives the exit status, once all that was said has been written. */
export function connect(input: Readable, output: Writable): { connection: lsp.Connection; finished: Promise<number> } {
  let finish: (status: number) => void;
  const finished = new Promise<number>((resolve) => finish = resolve);
  let written: Promise<void> = Promise.resolve();

  const reader = new Reader(input);
  const writer = new class extends lsp.StreamMessageWriter {
    override write(message: lsp.Message): Promise<void> {
      return written = super.write(message).catch(() => finish(1));
    }
    protected override fireClose(): void {
      finish(1);
    }
  }(output);
  reader.onError(({ message }) => {
    const error = { code: lsp.ErrorCodes.ParseError, message };
    writer.write({ jsonrpc: "2.0", id: null, error } as lsp.ResponseMessage);
  });

  // The library's own watchdog asks whether the editor's process lives, which takes a permission that we do not have.
  const watchDog: lsp.WatchDog = {
    shutdownReceived: false,
    initialize() {},
    exit: (status) => void written.then(() => finish(status)),
  };
  const connection = lsp.createConnection((logger) => lsp.createProtocolConnection(reader, writer, logger), watchDog);
  return { connection, finished };
}

/**
 * The library's reader never finds its place again after a malformed header, and its connection answers nothing once
 * the input has closed. This one skips to the next proper header, and reads the end of the input as `exit`.
 */
class Reader extends lsp.AbstractMessageReader implements lsp.MessageReader {
  #chunks: Buffer[] = [];
  #size = 0;
  /** The length of the body that is being read, once its header has been. */
  #length?: number;

  constructor(private input: Readable) {
    super();
  }

  listen(deliver: lsp.DataCallback): lsp.Disposable {
    const end = (): void => deliver({ jsonrpc: "2.0", method: "exit" } as lsp.NotificationMessage);
    this.input.once("end", end).once("error", end).on("data", (chunk: Buffer) => {
      this.#chunks.push(chunk);
      this.#size += chunk.length;
      for (let body; (body = this.#nextBody()) !== undefined;) {
        try {
          deliver(JSON.parse(body));
        } catch (error) {
          this.fireError(error);
        }
      }
    });
    return { dispose: () => this.input.destroy() };
  }

  #nextBody(): string | undefined {
    while (this.#length === undefined) {
      const end = this.#joined().indexOf("\r\n\r\n");
      if (end < 0) return undefined;
      const digits = /content-length: *(\d+) *\r\n/i.exec(this.#take(end + 4))?.[1];
      if (digits) this.#length = Number(digits);
      else this.fireError(new Error("a header has no Content-Length"));
    }
    if (this.#size < this.#length) return undefined;
    const body = this.#take(this.#length);
    this.#length = undefined;
    return body;
  }

  #joined(): Buffer {
    if (this.#chunks.length !== 1) this.#chunks = [Buffer.concat(this.#chunks)];
    return this.#chunks[0];
  }

  #take(length: number): string {
    const bytes = this.#joined();
    this.#chunks = [bytes.subarray(length)];
    this.#size -= length;
    return bytes.toString("utf8", 0, length);
  }
}
