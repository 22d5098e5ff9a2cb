/** Reads the project's pages: their fenced blocks, links and anchors. */
import { filesBelow } from "../../runtime/packaging/tree.ts";
import { PROJECT } from "./packaging.ts";

const FENCE = /^( *)```(.*)\n([^]*?)^\1```$/gm;
const INLINE_CODE = /(`+)(.+?)\1/g;

export class Page {
  constructor(public name, public text = Deno.readTextFileSync(`${PROJECT}/${name}`)) {}

  /** In ```` ```cf3 file=a.cf ````, `language` is "cf3" and `marks` is `{ file: "a.cf" }`. */
  get blocks() {
    return [...this.text.matchAll(FENCE)].map(({ 1: indent, 2: info, 3: body, index }) => {
      const [language, ...marks] = info.trim().split(/\s+/);
      return {
        language,
        marks: Object.fromEntries(marks.map((mark) => [mark.split("=")[0], mark.split("=")[1] ?? true])),
        text: body.replace(new RegExp(`^${indent}`, "gm"), ""),
        place: `${this.name}:${this.text.slice(0, index).split("\n").length}`,
      };
    });
  }

  get #prose() {
    return this.text.replace(FENCE, "");
  }

  get inlineCode() {
    return [...this.#prose.matchAll(INLINE_CODE)].map((match) => match[2]);
  }

  get links() {
    return [...this.#prose.replace(INLINE_CODE, "").matchAll(/\]\(([^)\s]+)\)/g)].map((match) => match[1]);
  }

  /** As GitHub makes them from the headings. */
  get anchors() {
    return [...this.#prose.matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
      heading.toLowerCase().replace(/[^\p{L}\p{N}_ -]/gu, "").replaceAll(" ", "-")
    );
  }
}

export function projectPages() {
  const below = ["docs", "policies"].flatMap((folder) => [...filesBelow(`${PROJECT}/${folder}`)]);
  const names = below.filter((path) => path.endsWith(".md")).map((path) => path.slice(PROJECT.length + 1));
  return ["README.md", ...names].map((name) => new Page(name));
}
