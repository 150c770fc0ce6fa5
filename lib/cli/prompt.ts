import { lineEditing } from "./builtins.ts";
import { print } from "./terminal.ts";

/** The lines of standard input. On a terminal they get a prompt, editing and history. */
export function inputLines(prompt: string): AsyncGenerator<string> {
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

async function* pipedLines(): AsyncGenerator<string> {
  let pending = "";
  for await (const chunk of Deno.stdin.readable.pipeThrough(new TextDecoderStream())) {
    const lines = (pending + chunk).split("\n");
    pending = lines.pop()!;
    yield* lines;
  }
  if (pending) yield pending;
}
