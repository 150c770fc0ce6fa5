// The client's end of a protocol whose messages are JSON after a `Content-Length` header, as in LSP and DAP.
import { Buffer } from "node:buffer";

export function frame(message) {
  const body = typeof message === "string" ? message : JSON.stringify(message);
  return `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;
}

/** Talks to a child process that was started with all three streams piped. */
export class Peer {
  /** What has arrived, and has not been taken by `receive`. */
  inbox = [];

  constructor(child) {
    this.child = child;
    this.writer = child.stdin.getWriter();
    this.messages = messagesIn(child.stdout);
    this.errors = new Response(child.stderr).text();
  }

  send(message) {
    return this.writer.write(Buffer.from(frame(message)));
  }

  /** The first message that is `wanted`. */
  async receive(wanted) {
    while (!this.inbox.some(wanted)) {
      const { done, value } = await this.messages.next();
      if (done) throw new Error(`the server has ended: ${await this.errors}`);
      this.inbox.push(value);
    }
    return this.inbox.splice(this.inbox.findIndex(wanted), 1)[0];
  }

  /** Closes the server's input, and waits for it to end. */
  async close() {
    await this.writer.close().catch(() => {});
    for await (const message of this.messages) this.inbox.push(message);
    return { status: (await this.child.status).code, err: await this.errors };
  }
}

async function* messagesIn(stream) {
  let bytes = Buffer.alloc(0);
  for await (const chunk of stream) {
    bytes = Buffer.concat([bytes, chunk]);
    while (bytes.includes("\r\n\r\n")) {
      const [header, length] = /^Content-Length: (\d+)\r\n\r\n/.exec(bytes.toString("latin1", 0, 40));
      const end = header.length + Number(length);
      if (bytes.length < end) break;
      yield JSON.parse(bytes.toString("utf8", header.length, end));
      bytes = bytes.subarray(end);
    }
  }
}
