// Which program is open: an example, a lesson, a link or a draft. The first edit of an example or a link starts a new
// draft, and so does a file, so opening something never overwrites one. A lesson keeps its edits under its own key.
import type { Program } from "../protocol.ts";
import { byId, html } from "./dom.ts";
import { download } from "./export.ts";
import { decodeLink } from "./link.ts";
import { dismiss, notify, offer, type Withdrawal } from "./notice.ts";
import { DEFAULT_SETTINGS, programFrom } from "./program.ts";
import { type Draft, forget, newDraftKey, readDrafts, recall, remember } from "./storage.ts";

export interface Example {
  name: string;
  title?: string;
  source: string;
}

type Entry = Omit<Draft, "savedAt">;

const FIRST_EXAMPLE = "example:linked-list";
const BLANK: Example = {
  name: "new-program",
  source: "class Program\n    int x\n\n    method main()\n        x += 1\n",
};

export class Menu {
  #select = byId<HTMLSelectElement>("menu");
  #examples: Entry[];
  #lessons: Entry[];
  #current?: Entry;
  #withdrawKept?: Withdrawal;
  #withdrawUnsaved?: Withdrawal;

  /** `onOpen` is also told the index of the lesson, if it is one. */
  constructor(examples: Example[], lessons: Example[], private onOpen: (program: Program, lesson?: number) => void) {
    const entries = (kind: string, list: Example[]): Entry[] =>
      list.map(({ name, title, source }) => ({
        key: `${kind}:${name}`,
        name,
        title,
        program: { ...DEFAULT_SETTINGS, source },
      }));
    this.#examples = entries("example", [...examples, BLANK]);
    this.#lessons = entries("lesson", lessons).map((entry, index) => ({
      ...entry,
      title: `${index + 1}. ${entry.title}`,
    }));
    this.#select.onchange = () => this.#open(this.#find(this.#select.value) ?? this.#current!);
    addEventListener("hashchange", () => this.#openLink());
  }

  /** Fit for a file's name. */
  get name(): string {
    const { name, title } = this.#current!;
    // deno-lint-ignore no-control-regex
    return isDraft(this.#current!) && title ? title.replace(/[\x00-\x1f"*/:<>?\\|]/g, "-") : name;
  }

  get title(): string {
    return titleOf(this.#current!);
  }

  /** Opens the link in the address, or else what was open last time. */
  async start(): Promise<void> {
    const last = this.#find(recall("open")) ?? this.#find(FIRST_EXAMPLE) ?? this.#examples[0];
    this.#current = last;
    const error = location.hash && await this.#openLink();
    if (this.#current !== last) return;
    this.#open(last);
    if (error) notify(error);
  }

  save(program: Program): void {
    const current = this.#current!;
    this.settle();
    if (isDraft(current) || isLesson(current)) this.#store(this.#current = { ...current, program });
    else if (program.source !== current.program.source) this.#list({ ...current, key: newDraftKey(), program });
  }

  /** Work on the open program has begun, so the draft that was left for it is no news any more. */
  settle(): void {
    this.#withdrawKept?.();
  }

  /** What is no draft yet becomes one. */
  rename(title: string, program: Program): void {
    const current = this.#current!;
    const draft = { ...current, key: isDraft(current) ? current.key : newDraftKey(), title, program };
    if (isLesson(current)) this.#open(draft);
    this.settle();
    this.#list(draft);
  }

  openBlank(): void {
    this.#open(this.#examples.at(-1)!);
  }

  openFile(title: string, source: string): void {
    const draft = { key: newDraftKey(), name: BLANK.name, title, program: { ...DEFAULT_SETTINGS, source } };
    this.#open(draft);
    this.#list(draft);
  }

  openLesson(index: number): void {
    this.#open(this.#find(this.#lessons[index].key)!);
  }

  leaveTour(): void {
    this.#open(this.#find(recall("before-tour")) ?? this.#find(FIRST_EXAMPLE)!);
  }

  deleteDraft(): void {
    const draft = this.#current!;
    forget(draft.key);
    this.#open(this.#find(`example:${draft.name}`) ?? this.#examples[0]);
    offer("The draft is deleted.", "Undo", () => {
      this.#open(draft);
      this.#list(draft);
    });
  }

  #find(key: unknown): Entry | undefined {
    const entry = [...this.#examples, ...this.#lessons, ...readDrafts()].find((entry) => entry.key === key);
    if (!entry || !isLesson(entry)) return entry;
    return { ...entry, program: programFrom(Object(recall(entry.key)).program) ?? entry.program };
  }

  #store(entry: Entry): void {
    if (remember(entry.key, { ...entry, savedAt: Date.now() })) return this.#withdrawUnsaved?.();
    const saveFile = (): void => download(`${this.name}.rplpp`, this.#current!.program.source);
    this.#withdrawUnsaved = offer("This browser did not save your draft.", "Save it as a file", saveFile);
  }

  /** Stores a draft whose line in the menu is new. */
  #list(draft: Entry): void {
    this.#store(draft);
    this.#choose(draft);
  }

  /** Gives the reason if it cannot. */
  async #openLink(): Promise<string | undefined> {
    if (!location.hash) return undefined;
    const lesson = /^#tour(?:-([1-9]\d*))?$/.exec(location.hash);
    if (lesson) return void this.openLesson(Math.min(Number(lesson[1] ?? 1), this.#lessons.length) - 1);
    const { program, error } = await decodeLink(location.hash);
    if (program) this.#open({ key: "link", name: "shared-program", program });
    else notify(error!);
    return error;
  }

  #open(entry: Entry): void {
    const left = this.#current;
    dismiss();
    this.#choose(entry);
    const lesson = this.#lessons.findIndex(({ key }) => key === entry.key);
    if (lesson >= 0 && left && !isLesson(left)) remember("before-tour", left.key);
    this.onOpen(entry.program, lesson < 0 ? undefined : lesson);
    if (!left || !isDraft(left) || left.key === entry.key) return;
    const goBack = (): void => this.#open(left);
    if (this.#find(left.key)?.program.source === left.program.source) {
      this.#withdrawKept = offer("Your draft is kept in the menu.", "Back to the draft", goBack);
    } else offer("Your draft could not be saved.", "Back to the draft", goBack);
  }

  #choose(entry: Entry): void {
    this.#current = entry;
    if (entry.key !== "link") {
      remember("open", entry.key);
      history.replaceState(null, "", location.pathname + location.search);
    }
    const group = (label: string, entries: (Entry | Draft)[]): HTMLElement[] =>
      entries.length === 0 ? [] : [html("optgroup", { label }, ...entries.map(optionFor))];
    const drafts = readDrafts();
    const isListed = [...this.#examples, ...this.#lessons, ...drafts].some(({ key }) => key === entry.key);
    this.#select.replaceChildren(
      ...group("Open now", isListed ? [] : [entry]),
      ...group("Examples", this.#examples),
      ...group("Your drafts", drafts),
      ...group("Tour", this.#lessons),
    );
    this.#select.value = entry.key;
    byId("delete-draft").hidden = !isDraft(entry);
  }
}

function isDraft({ key }: Entry): boolean {
  return key.startsWith("draft:");
}

function isLesson({ key }: Entry): boolean {
  return key.startsWith("lesson:");
}

function titleOf({ name, title }: Entry): string {
  return title ?? name.replaceAll("-", " ").replace(/^./, (letter) => letter.toUpperCase());
}

function optionFor(entry: Entry | Draft): HTMLElement {
  const time = "savedAt" in entry &&
    new Date(entry.savedAt).toLocaleString([], { month: "short", day: "numeric", hour: "numeric", minute: "2-digit" });
  return html("option", { value: entry.key }, time ? `${titleOf(entry)}, edited ${time}` : titleOf(entry));
}
