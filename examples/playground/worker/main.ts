// The worker's entry. Everything that can take long happens here, so that the page never waits.
import { compile, format } from "@rooplpp/rooplpp";
import type { Envelope, Program, Reply, Request } from "../protocol.ts";
import { Session } from "./session.ts";

let session: Session | undefined;
let program: Program;
let revision = 0;
let room: number | undefined;

function send(reply: Reply): void {
  self.postMessage({ ...reply, revision } satisfies Envelope);
}

function handle(request: Request): Promise<void> | void {
  switch (request.kind) {
    case "load":
      session?.close();
      revision = request.revision;
      program = request.program;
      session = Session.open(request.program, send);
      return session?.begin(request, room);
    case "move":
      return session?.move(request.move);
    case "seek":
      return session?.seek(request.steps);
    case "stop":
      session?.stop();
      return send({ kind: "stopped" });
    case "breakpoints":
      return send({ kind: "breakpoints", lines: session?.setBreakpoints(request.lines) ?? request.lines });
    case "focus":
      return session?.focus(request.address);
    case "room":
      room = request.width;
      return session?.setRoom(room);
    case "turn":
      return session?.turn(request.address, request.place, request.isPicked);
    case "watches":
      return session?.setWatches(request.expressions);
    case "evaluate":
      return send({ kind: "evaluated", id: request.id, text: session?.evaluate(request.expression) });
    case "format":
      return send({ kind: "formatted", text: format(program.source).text });
    case "compile":
      return send({ kind: "compiled", text: compile(program.source, { allocator: program.allocator }).text });
  }
}

// A rejected promise would not reach the page's error handler by itself.
self.onmessage = ({ data }: MessageEvent<Request>) => handle(data)?.catch(reportError);
