/** Parts of the syntax tree whose attributes are parsed when they are first asked for. Most never are. */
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

export type PromiseDetails = Pick<PromiseNode, "promisee" | "assignments">;

export class SkimmedPromise implements PromiseNode {
  private details: PromiseDetails | undefined;

  constructor(
    readonly promiser: Scalar,
    readonly guard: Guard | undefined,
    readonly section: Section,
    private readonly parseFrom: (offset: number) => PromiseDetails,
  ) {}

  get promisee(): Expression | undefined {
    return (this.details ??= this.parseFrom(this.promiser.end)).promisee;
  }

  get assignments(): readonly Assignment[] {
    return (this.details ??= this.parseFrom(this.promiser.end)).assignments;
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
