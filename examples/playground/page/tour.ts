// The tour's panel, and the summary of the syntax. Both are pages of the manual, which the build has taken apart.
import type { Verdict } from "@rooplpp/rooplpp";
import { byId, classes, html } from "./dom.ts";
import { type Prose, render } from "./prose.ts";
import { recall, remember } from "./storage.ts";

export interface Lesson {
  name: string;
  title: string;
  text: Prose[];
  task: Prose[];
  source: string;
  solution: string;
  /** What the `// expect` lines say. */
  expected: string[];
}

export interface Guide {
  openLesson(index: number): void;
  leave(): void;
  /** Replaces the program, in a way that can be undone. */
  rewrite(source: string): void;
}

export class Tour {
  #index?: number;
  #solved = new Set<unknown>([recall("solved")].flat());

  constructor(private lessons: Lesson[], private guide: Guide) {
    const firstUnsolved = (): number => Math.max(0, lessons.findIndex(({ name }) => !this.#solved.has(name)));
    byId("show-tour").onclick = () => guide.openLesson(this.#index ?? firstUnsolved());
    byId("leave-tour").onclick = () => guide.leave();
    byId("next-lesson").onclick = () => this.#isLast ? guide.leave() : guide.openLesson(this.#index! + 1);
    byId("restart-lesson").onclick = () => guide.rewrite(lessons[this.#index!].source);
    byId("solve-lesson").onclick = () => guide.rewrite(lessons[this.#index!].solution);
  }

  get #isLast(): boolean {
    return this.#index === this.lessons.length - 1;
  }

  show(index?: number): void {
    this.#index = index;
    byId("lesson").hidden = index === undefined;
    if (index === undefined) return;
    const { title, text, task } = this.lessons[index];
    byId("lesson-title").textContent = title;
    byId("lesson-text").replaceChildren(...render(text));
    byId("lesson-task").replaceChildren(...render(task));
    byId("next-lesson").textContent = this.#isLast ? "Finish" : "Next";
    byId("lesson-body").scrollTop = 0;
    scrollTo(0, 0);
    this.clearResult();
    this.#showProgress();
  }

  clearResult(): void {
    this.#showResult("", false);
  }

  judge(verdicts: Verdict[], passed: boolean): void {
    if (this.#index === undefined || !passed) return;
    const { name, expected } = this.lessons[this.#index];
    const bare = (text: string): string => text.replace(/\s/g, "");
    const missing = expected.find((text) => !verdicts.some((verdict) => bare(verdict.expected) === bare(text)));
    if (missing) return this.#showResult(`The task needs its line “// expect ${missing}”.`, false);
    this.#solved.add(name);
    remember("solved", [...this.#solved].filter(Boolean));
    this.#showResult(this.#isLast ? "✓ Solved. The examples in the menu go on from here." : "✓ Solved.", true);
    this.#showProgress();
  }

  #showResult(text: string, isSolved: boolean): void {
    byId("lesson-result").textContent = text;
    byId("lesson").classList.toggle("solved", isSolved);
  }

  #showProgress(): void {
    const buttons = this.lessons.map(({ name, title }, index) => {
      const done = this.#solved.has(name);
      const label = `${index + 1}. ${title}${done ? " (solved)" : ""}`;
      const button = html("button", {
        class: classes({ done }),
        title: label,
        "aria-label": label,
        "aria-current": index === this.#index ? "step" : undefined,
      }, String(index + 1));
      button.onclick = () => this.guide.openLesson(index);
      return button;
    });
    byId("lessons").replaceChildren(...buttons);
  }
}

export function installSyntax(sections: Prose[][]): void {
  const dialog = byId<HTMLDialogElement>("syntax");
  byId("show-syntax").onclick = () => {
    byId("syntax-sections").replaceChildren(...sections.map((section) => html("section", {}, ...render(section))));
    dialog.showModal();
  };
}
