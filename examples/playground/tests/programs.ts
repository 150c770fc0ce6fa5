// Programs that several tests type in.

/** A class with the fields `x` and `y`, whose `main` starts on line 6. */
export function mainOf(...statements: string[]): string {
  const body = statements.map((statement) => `        ${statement}\n`).join("");
  return `class Program\n    int x\n    int y\n\n    method main()\n${body}`;
}

export const SUMS = mainOf("x += 1", 'print("one")', "y += x + 10", 'print(" two")', "x <=> y");

/** Inserts 200 scattered keys into a search tree. */
export const TREE = `class Node
    int key
    Node left
    Node right

    method insert(int k)
        if k < key then
            if left = nil then new Node left left.key ^= k else call left::insert(k) fi left.key = k
        else
            if right = nil then new Node right right.key ^= k else call right::insert(k) fi right.key = k
        fi k < key

class Program
    Node root

    method main()
        new Node root
        root.key ^= 500
        for i in (1..199) do
            call root::insert((i * i * 31 + i * 7) % 1009)
        end
`;

export const CROWD = `class Point
    int x
    int y

class Program
    Point[] points

    method main()
        new Point[499] points
        for i in (0..498) do
            new Point points[i]
            points[i].x += i
        end
        points[3].y += 7
        points[480].y += 9
`;

export const LONG_ARRAY = `class Program
    int[] a

    method main()
        new int[10000] a
        for i in (0..9999) do
            a[i] += i
        end
        a[42] += 1000
        a[7777] -= 7770
`;

export const GRID = `class Program
    int[][] table

    method main()
        new int[40][30] table
        for row in (0..39) do
            for column in (0..29) do
                table[row][column] += row * column
            end
        end
        table[35][20] += 1
`;

/** Frees the first and the third of four objects, which no allocator can do without leaving a trace. */
export const GAPS = `class Cell
    int value

class Program
    Cell a
    Cell b
    Cell c
    Cell d

    method main()
        new Cell a new Cell b new Cell c new Cell d
        delete Cell a delete Cell c
`;
