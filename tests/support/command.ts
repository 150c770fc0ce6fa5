// Other processes, and folders for them to work in.
import { ROOT } from "./files.ts";

export function start(command, args, { cwd = ROOT, env = {} } = {}) {
  const streams = { stdin: "piped", stdout: "piped", stderr: "piped" };
  return new Deno.Command(command, { args, cwd, env: { NO_COLOR: "1", ...env }, ...streams }).spawn();
}

export async function execute(command, args, { input = "", ...options } = {}) {
  const child = start(command, args, options);
  const [{ code, stdout, stderr }] = await Promise.all([
    child.output(),
    new Blob([input]).stream().pipeTo(child.stdin),
  ]);
  return { status: code, out: new TextDecoder().decode(stdout), err: new TextDecoder().decode(stderr) };
}

export function rooplpp(args, options) {
  return execute(Deno.execPath(), ["run", "-q", "-RW", `${ROOT}main.ts`, ...args], options);
}

/** A test that gets a fresh folder with some files, and a `rooplpp` that runs there. */
export function testInFolder(name, files, body) {
  Deno.test(name, async () => {
    const folder = Deno.makeTempDirSync();
    try {
      for (const [name, contents] of Object.entries(files)) {
        Deno.writeFileSync(
          `${folder}/${name}`,
          typeof contents === "string" ? new TextEncoder().encode(contents) : contents,
        );
      }
      await body({ folder, cli: (line, input) => rooplpp(line.match(/\S+/g) ?? [], { cwd: folder, input }) });
    } finally {
      Deno.removeSync(folder, { recursive: true });
    }
  });
}
