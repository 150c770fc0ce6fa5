// Which program is open: an example, a link or a draft. The first edit of an example or a link starts a new draft, so
// opening something never overwrites one.
import type { Program } from "../protocol.ts";
import { byId, html } from "./dom.ts";
import { decodeLink } from "./link.ts";
import { dismiss, notify, offer } from "./notice.ts";
import { DEFAULT_SETTINGS } from "./program.ts";
import { type Draft, forget, newDraftKey, readDrafts, recall, remember } from "./storage.ts";

export interface Example {
  name: string;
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
  #current?: Entry;

  constructor(examples: Example[], private onOpen: (program: Program) => void) {
    this.#examples = [...examples, BLANK].map(({ name, source }) => ({
      key: `example:${name}`,
      name,
      program: { ...DEFAULT_SETTINGS, source },
    }));
    this.#select.onchange = () => this.#open(this.#find(this.#select.value) ?? this.#current!);
    byId("delete-draft").onclick = () => this.#deleteDraft();
    addEventListener("hashchange", () => this.#openLink());
  }

  /** Fit for a file's name. */
  get name(): string {
    return this.#current!.name;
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
    const wasDraft = isDraft(current);
    if (!wasDraft && program.source === current.program.source) return;
    const draft = { ...current, key: wasDraft ? current.key : newDraftKey(), program, savedAt: Date.now() };
    if (!remember(draft.key, draft)) notify("This browser did not save your draft. Use Share to keep a copy.");
    if (wasDraft) this.#current = draft;
    else this.#choose(draft);
  }

  #find(key: unknown): Entry | undefined {
    return [...this.#examples, ...readDrafts()].find((entry) => entry.key === key);
  }

  /** Gives the reason if it cannot. */
  async #openLink(): Promise<string | undefined> {
    if (!location.hash) return undefined;
    const { program, error } = await decodeLink(location.hash);
    if (program) this.#open({ key: "link", name: "shared-program", program });
    else notify(error!);
    return error;
  }

  #open(entry: Entry): void {
    const left = this.#current;
    dismiss();
    this.#choose(entry);
    this.onOpen(entry.program);
    if (!left || !isDraft(left) || left.key === entry.key) return;
    const message = this.#find(left.key) ? "Your draft is kept in the menu." : "Your draft could not be saved.";
    offer(message, "Back to the draft", () => this.#open(left));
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
    const isListed = [...this.#examples, ...drafts].some(({ key }) => key === entry.key);
    this.#select.replaceChildren(
      ...group("Open now", isListed ? [] : [entry]),
      ...group("Examples", this.#examples),
      ...group("Your drafts", drafts),
    );
    this.#select.value = entry.key;
    byId("delete-draft").hidden = !isDraft(entry);
  }

  #deleteDraft(): void {
    const draft = this.#current!;
    forget(draft.key);
    this.#open(this.#find(`example:${draft.name}`) ?? this.#examples[0]);
    offer("The draft is deleted.", "Undo", () => {
      remember(draft.key, { ...draft, savedAt: Date.now() });
      this.#open(draft);
    });
  }
}

function isDraft({ key }: Entry): boolean {
  return key.startsWith("draft:");
}

function optionFor(entry: Entry | Draft): HTMLElement {
  const title = entry.name.replaceAll("-", " ").replace(/^./, (letter) => letter.toUpperCase());
  const time = "savedAt" in entry &&
    new Date(entry.savedAt).toLocaleString([], { month: "short", day: "numeric", hour: "numeric", minute: "2-digit" });
  return html("option", { value: entry.key }, time ? `${title}, edited ${time}` : title);
}
