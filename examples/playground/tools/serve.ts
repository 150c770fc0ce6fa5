// Serves `dist/` on localhost. The port is the first argument, or else 8000 or the next that is free.
const TYPES: Record<string, string> = {
  html: "text/html; charset=utf-8",
  css: "text/css; charset=utf-8",
  js: "text/javascript; charset=utf-8",
  json: "application/json",
  svg: "image/svg+xml",
};

/** The site is one flat folder, so a path's last part is all that counts, and the site works under any prefix. */
export async function respond(request: Request): Promise<Response> {
  const name = new URL(request.url).pathname.split("/").at(-1) || "index.html";
  const type = TYPES[/^[\w-]+\.(\w+)$/.exec(name)?.[1] ?? ""];
  const body = type && await Deno.readFile(new URL(`../dist/${name}`, import.meta.url)).catch(() => undefined);
  if (!body) return new Response("Not found", { status: 404 });
  return new Response(body, { headers: { "content-type": type, "cache-control": "no-cache" } });
}

function listen(port: number, mayTryNext: boolean): void {
  const onListen = ({ port }: Deno.NetAddr) => console.log(`The playground is at http://127.0.0.1:${port}/`);
  try {
    Deno.serve({ hostname: "127.0.0.1", port, onListen }, respond);
  } catch (error) {
    if (!mayTryNext || !(error instanceof Deno.errors.AddrInUse)) throw error;
    listen(port + 1, true);
  }
}

if (import.meta.main) listen(Number(Deno.args[0] ?? 8000), Deno.args.length === 0);
