// The command line in a shell: pipes, special paths and links.
import { assert } from "./support/assert.ts";
import { execute, testInFolder } from "./support/command.ts";
import { ROOT } from "./support/files.ts";

const TIDY = "class P\n    int x\n\n    method main()\n        x += 7\n";
const FILES = {
  "tidy.rplpp": TIDY,
  "untidy.rplpp": "class P int x method main() x+=7",
  "wide.rplpp": TIDY.replace("x += 7", `x +=${" ".repeat(99)}7`),
  "faulty.rplpp": 'class P int x method main() print("a") x += 1 / 0',
  "talker.rplpp":
    'class P int x method main() for i in (1..20000) do print("é") show(i) if i % 300 < 30 then print("\\n") fi i % 300 < 30 end',
  "old.pal": "old",
};

/** A test whose script runs in bash, and must print what is expected, on either stream. */
function testInShell(name, script, expected) {
  if (Deno.build.os === "windows") return;
  testInFolder(name, FILES, async ({ folder }) => {
    const { out } = await execute("bash", [
      "-c",
      `exec 2>&1
      rooplpp() { $WRAPPER "$DENO" run -q -RW "$MAIN" "$@"; }
      nonblocking() { perl -MFcntl -e 'fcntl($_, F_SETFL, O_NONBLOCK) for STDIN, STDOUT; exec @ARGV' "$@"; }
      ${script}`,
    ], { cwd: folder, env: { DENO: Deno.execPath(), MAIN: `${ROOT}main.ts`, WRAPPER: "" } });
    if (expected instanceof RegExp) assert.match(out, expected);
    else assert.equal(out, expected);
  });
}

testInShell(
  "the paths of the standard streams mean `-`",
  `cat tidy.rplpp | rooplpp compile /dev/stdin -o /dev/stdout | rooplpp run /dev/fd/0
  echo '{"fields": {"x": 1}}' | rooplpp run tidy.rplpp --input /dev/stdin`,
  "x = 7\nx = 8\n",
);

testInShell("a path that Deno guards gets the flag that opens it", "rooplpp run /dev/shm/a.rplpp", /only with -A/);

testInShell(
  "a pipe can stand for a file, and what would be written back or beside it is printed",
  `rooplpp compile tidy.rplpp -o >(head -1; cat >/dev/null) | cat
  rooplpp compile <(cat tidy.rplpp) -o=old.pal; head -1 old.pal
  rooplpp compile <(cat tidy.rplpp) | head -1
  mkfifo named; cat untidy.rplpp >named & rooplpp fmt <(cat tidy.rplpp) named`,
  ";; pendulum pal file\n".repeat(3) + TIDY + TIDY,
);

testInShell(
  "pipes that do not wait lose nothing, and repeat nothing",
  `rooplpp run talker.rplpp >plain
  (sleep 0.5; cat talker.rplpp) | WRAPPER=nonblocking rooplpp run - | (sleep 1; dd bs=99 2>/dev/null) | cmp - plain
  test $(wc -c <plain) -gt 65536 && echo more than a pipe holds`,
  "more than a pipe holds\n",
);

testInShell(
  "a reader that has left does not change the exit status",
  `rooplpp fmt --check untidy.rplpp | true; echo \${PIPESTATUS[0]}
  rooplpp run --json faulty.rplpp | true; echo \${PIPESTATUS[0]}
  yes "print x" 2>/dev/null | rooplpp debug tidy.rplpp | true; echo \${PIPESTATUS[1]}`,
  "1\n3\n0\n",
);

testInShell(
  "a file that is rewritten keeps its other names, its owner and its mode",
  `cp untidy.rplpp owned.rplpp; chmod 640 owned.rplpp; chown 12345:12345 owned.rplpp 2>/dev/null
  ln untidy.rplpp grows; ln wide.rplpp shrinks; before=$(ls -ln owned.rplpp | awk '{ print $1, $3, $4 }')
  rooplpp fmt untidy.rplpp wide.rplpp owned.rplpp; cat grows shrinks owned.rplpp
  test "$before" = "$(ls -ln owned.rplpp | awk '{ print $1, $3, $4 }')" && echo same
  rooplpp compile wide.rplpp -o shrinks 2>/dev/null; echo $?; ls -A | grep tmp`,
  `${TIDY.repeat(3)}same\n2\n`,
);

testInShell(
  "a folder as standard input gets one plain line",
  "rooplpp debug tidy.rplpp <. >/dev/null; echo $?",
  "error[unreadable-input]: cannot read <stdin>: it is a folder\n2\n",
);
