import { type Block, type Body, type Bundle, DEFAULT_NAMESPACE, type PolicyFile } from "./syntax_tree.ts";

/** `name`, or `ns:name`, as it is meant inside `namespace`. */
export function qualify(name: string, namespace: string): string {
  return name.includes(":") ? name : `${namespace}:${name}`;
}

export function qualifiedName(block: Block): string {
  return `${block.namespace}:${block.name.text}`;
}

/** The name that CFEngine shows: the default namespace goes without saying. */
export function displayName(block: Block): string {
  return block.namespace === DEFAULT_NAMESPACE ? block.name.text : qualifiedName(block);
}

export function isControlBody(body: Body): boolean {
  return body.kind === "body" && body.name.text === "control";
}

/** All the files that are loaded, and the look-up of their blocks. Of two with one name, the first counts. */
export class Policy {
  readonly files: PolicyFile[] = [];
  readonly bundles: Bundle[] = [];
  readonly bodies: Body[] = [];
  /** Then by type. */
  private readonly bundlesByName = new Map<string, Map<string, Bundle>>();
  private readonly bodiesByKey = new Map<string, Body>();
  private readonly bodiesByNamespace = new Map<string, Body[]>();

  add(file: PolicyFile): void {
    this.files.push(file);
    for (const bundle of file.bundles) {
      this.bundles.push(bundle);
      const name = qualifiedName(bundle), namesakes = this.bundlesByName.get(name) ?? new Map();
      if (!namesakes.has(bundle.type.text)) {
        this.bundlesByName.set(name, namesakes.set(bundle.type.text, bundle));
      }
    }
    for (const body of file.bodies) {
      this.bodies.push(body);
      const neighbours = this.bodiesByNamespace.get(body.namespace);
      if (neighbours) neighbours.push(body);
      else this.bodiesByNamespace.set(body.namespace, [body]);
      const key = body.kind === "promise" ? body.name.text : `${body.type.text} ${qualifiedName(body)}`;
      if (!this.bodiesByKey.has(key)) this.bodiesByKey.set(key, body);
    }
  }

  /** The bundle of the first of `types` that has one by this name. */
  findBundle(name: string, namespace: string, types: readonly string[]): Bundle | undefined {
    const namesakes = this.bundlesByName.get(qualify(name, namespace));
    for (let i = 0; namesakes && i < types.length; i++) {
      const bundle = namesakes.get(types[i]);
      if (bundle) return bundle;
    }
    return undefined;
  }

  findBody(type: string, name: string, namespace: string): Body | undefined {
    return this.bodiesByKey.get(`${type} ${qualify(name, namespace)}`);
  }

  /** The `promise` block that declares a custom promise type. */
  findPromiseBlock(type: string): Body | undefined {
    return this.bodiesByKey.get(type);
  }

  bodiesIn(namespace: string): readonly Body[] {
    return this.bodiesByNamespace.get(namespace) ?? [];
  }

  controlBodies(type: string): Body[] {
    return this.bodies.filter((body) => isControlBody(body) && body.type.text === type);
  }
}
