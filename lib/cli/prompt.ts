import { lineEditing } from "./builtins.ts";
import { cannotRead, readSome, reasonFor } from "./files.ts";
import { leaveIfUnread, print } from "./terminal.ts";

/** The lines of standard input. On a terminal they get a prompt, editing and history. */
export function inputLines(prompt: string): AsyncIterable<string> | Iterable<string> {
  return Deno.stdin.isTerminal() ? typedLines(prompt) : pipedLines();
}

async function* typedLines(prompt: string): AsyncGenerator<string> {
  const [{ createInterface }, { stdin, stdout }] = await lineEditing();
  const editor = createInterface({ input: stdin, output: stdout, prompt, terminal: true });
  // Ctrl-C drops the line, and not the session.
  editor.on("SIGINT", () => ["e", "u"].forEach((name) => editor.write(null, { ctrl: true, name })));
  let isOpen = true;
  editor.on("close", () => isOpen = false);
  try {
    editor.prompt();
    for await (const line of editor) {
      // While the line is obeyed, Ctrl-C has to be a signal again.
      stdin.setRawMode(false);
      yield line;
      if (!isOpen) continue;
      stdin.setRawMode(true);
      editor.prompt();
    }
    print("\n");
  } finally {
    editor.close();
  }
}

function* pipedLines(): Generator<string> {
  const [buffer, decoder] = [new Uint8Array(4096), new TextDecoder()];
  let pending = "";
  for (let count; (count = readInput(buffer)) !== null; leaveIfUnread()) {
    const lines = decoder.decode(buffer.subarray(0, count), { stream: true }).split("\n");
    lines[0] = pending + lines[0];
    pending = lines.pop()!;
    yield* lines;
  }
  if (pending) yield pending;
}

function readInput(buffer: Uint8Array): number | null {
  try {
    return readSome(Deno.stdin, buffer);
  } catch (error) {
    throw cannotRead("<stdin>", reasonFor(error, "read"));
  }
}
