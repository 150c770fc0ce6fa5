// The connection to an editor, and the ways in which it ends.
import type { Readable, Writable } from "node:stream";
import * as lsp from "./library.ts";

/** Once the input has ended, the messages that it held have been answered when none is taken up for so long. */
const QUIET_MILLISECONDS = 50;

/** `finished` gives the exit status, once all that was said has been written. */
export function connect(input: Readable, output: Writable): { connection: lsp.Connection; finished: Promise<number> } {
  let finish: (status: number) => void;
  const finished = new Promise<number>((resolve) => finish = resolve);
  let written: Promise<void> = Promise.resolve();
  let handled = 0;

  // The library would refuse to answer as soon as the input closes, so the end is left to `endWhenQuiet`.
  const reader = new class extends lsp.StreamMessageReader {
    protected override fireClose(): void {}
  }(input);
  input.once("end", () => endWhenQuiet()).once("error", () => endWhenQuiet());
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
  function endWhenQuiet(seen?: number): void {
    if (seen === handled) watchDog.exit(watchDog.shutdownReceived ? 0 : 1);
    else setTimeout(endWhenQuiet, QUIET_MILLISECONDS, handled);
  }
  const messageStrategy: lsp.MessageStrategy = {
    handleMessage(message, next) {
      handled++;
      return next(message);
    },
  };
  const connection = lsp.createConnection(
    (logger) => lsp.createProtocolConnection(reader, writer, logger, { messageStrategy }),
    watchDog,
  );
  return { connection, finished };
}
