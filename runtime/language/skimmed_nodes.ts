/** Parts of the syntax tree that are parsed when their content is first asked for. Most never are. */
import type {
  Assignment,
  Block,
  Body,
  Expression,
  Guard,
  PromiseNode,
  Scalar,
  Section,
} from "./syntax_tree.ts";

export type PromiseContent = Pick<PromiseNode, "promiser" | "promisee" | "assignments">;

export class SkimmedPromise implements PromiseNode {
  private content: PromiseContent | undefined;

  constructor(
    readonly guard: Guard | undefined,
    readonly section: Section,
    private readonly start: number,
    private readonly parseFrom: (offset: number) => PromiseContent,
  ) {}

  get promiser(): Scalar {
    return (this.content ??= this.parseFrom(this.start)).promiser;
  }

  get promisee(): Expression | undefined {
    return (this.content ??= this.parseFrom(this.start)).promisee;
  }

  get assignments(): readonly Assignment[] {
    return (this.content ??= this.parseFrom(this.start)).assignments;
  }
}

export class SkimmedBody implements Body {
  readonly file: Block["file"];
  readonly namespace: string;
  readonly type: Block["type"];
  readonly name: Block["name"];
  readonly parameters: readonly string[];
  readonly start: number;
  readonly end: number;
  private parsed: readonly Assignment[] | undefined;

  constructor(readonly kind: Body["kind"], head: Block, private readonly parse: () => readonly Assignment[]) {
    this.file = head.file;
    this.namespace = head.namespace;
    this.type = head.type;
    this.name = head.name;
    this.parameters = head.parameters;
    this.start = head.start;
    this.end = head.end;
  }

  get assignments(): readonly Assignment[] {
    return this.parsed ??= this.parse();
  }
}
