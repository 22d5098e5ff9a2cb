/** Loads a policy from its entry file. Each file is pre-evaluated as it comes, since `inputs` may depend on it. */
import { Failure } from "../base/errors.ts";
import { limitMessage, LIMITS } from "../base/limits.ts";
import { onDemand } from "../base/on_demand.ts";
import { dirname, isAbsolute, joinPath } from "../base/paths.ts";
import { savedText } from "../base/saved_text.ts";
import { addIfNew } from "../base/sets.ts";
import type { FileStatus } from "../host/files/file_system.ts";
import { shippedLibraryFile } from "../host/shipped_library.ts";
import { checkFile } from "../language/check/file.ts";
import { checkWholePolicy } from "../language/check/whole_policy.ts";
import { compatibilityIn } from "../language/compatibility_setting.ts";
import { type Diagnostic, Findings, hasErrors } from "../language/diagnostics.ts";
import { parsePolicy, skimPolicy } from "../language/parser.ts";
import { isControlBody } from "../language/policy.ts";
import type { ReleaseName } from "../language/releases.ts";
import type { BodyType } from "../language/schema.ts";
import type { Body, Bundle, PolicyFile, SourceFile, Span } from "../language/syntax_tree.ts";
import { hasReference, listReferenceIn } from "../language/template.ts";
import { itemsOf } from "../language/values.ts";
import { preEvaluateBundle, preEvaluateVariables } from "./bundles.ts";
import { evaluateControlBodies, inControlBody } from "./control_bodies.ts";
import { commonControl, fileControl } from "../controls/common.ts";
import { evaluate, evaluateArgument } from "./expansion.ts";
import { policyMemory } from "./policy_memory.ts";
import type { Run } from "./run.ts";

export interface LoadOptions {
  /** Checks references to bodies and bundles even if the policy has no bundle sequence. */
  readonly fullCheck: boolean;
  /** Called whenever control bodies have been evaluated, so that they can shape what follows. */
  onControls?(): void;
  /** Called once all files are loaded and valid, before the last pre-evaluation. */
  onLoaded?(): void;
  /** Called with the `compatibility` of a common control body, before its file is checked. */
  onCompatibility?(name: ReleaseName): void;
}

interface Located {
  readonly path: string;
  readonly status: FileStatus | undefined;
}

/** The absolute form of a path, spelled as 3.21 spells `this.promise_filename`: a leading `./` stays. */
export function absoluteInputPath(context: Run, path: string): string {
  return isAbsolute(path) ? path : joinPath(context.realHost.currentDirectory(), path);
}

/** `__main__` is `main` in the entry file, and does not exist in any other. */
function resolveLibraryMain(file: PolicyFile, isEntry: boolean): PolicyFile {
  const isLibraryMain = (bundle: Bundle) => bundle.name.text === "__main__";
  if (!isEntry) return { ...file, bundles: file.bundles.filter((bundle) => !isLibraryMain(bundle)) };
  for (const bundle of file.bundles.filter(isLibraryMain)) {
    Object.assign(bundle, { name: { ...bundle.name, text: "main" } });
  }
  return file;
}

/** The first wanted name among a control body's `inputs`, as they evaluate now. */
function firstInput(
  context: Run,
  body: Body,
  type: BodyType,
  isWanted: (name: string) => boolean,
): { name: string; span: Span } | undefined {
  return inControlBody(context, body, type, (settings) => {
    const span = settings.findLast(({ name }) => name === "inputs")?.value;
    if (!span) return undefined;
    for (const item of span.kind === "list" ? span.items : [span]) {
      const value = (span.kind === "list" ? evaluateArgument : evaluate)(context, item);
      const name = itemsOf(value ?? []).find(isWanted);
      if (name !== undefined) return { name, span };
    }
    return undefined;
  });
}

class Loader {
  readonly diagnostics: Diagnostic[] = [];
  private readonly seenPaths = new Set<string>();
  private readonly seenTexts = new Set<string>();

  constructor(
    private readonly context: Run,
    private readonly entry: string,
    private readonly options: LoadOptions,
  ) {}

  loadAll(): void {
    const { context } = this;
    this.load({ path: this.entry, status: context.realHost.files.stat(this.entry) });
    const { policy } = context;
    const control = context.control(commonControl);
    const isValidator = context.component === "common";
    const options = {
      checkReferences: this.options.fullCheck || control.bundlesequence !== undefined,
      ignoreMissingBundles: control.ignore_missing_bundles ?? false,
      requireComments: control.require_comments ?? false,
      notesLooseEnds: isValidator,
    };
    this.checkWhole(options);
    if (hasErrors(this.diagnostics)) return;
    this.options.onLoaded?.();
    // 3.21's cf-promises leaves out the bundles that have parameters here, and its agent does not.
    for (const bundle of this.concerning(policy.bundles)) {
      if (!isValidator || bundle.parameters.length === 0) preEvaluateVariables(context, bundle);
    }
    this.preEvaluate(policy);
  }

  private checkWhole(options: Parameters<typeof checkWholePolicy>[2]): void {
    const { context, diagnostics } = this, memory = context.service(policyMemory);
    const subject = memory.whole("whole", options), before = diagnostics.length;
    if (!memory.isClean(subject)) {
      checkWholePolicy(context.policy, context.language, options, diagnostics);
      if (diagnostics.length === before) memory.noteClean(subject);
    }
    memory.save();
  }

  /** A file in which an earlier run found nothing to remark on is only skimmed. */
  private parseAndCheck(source: SourceFile, content: Uint8Array, isEntry: boolean): PolicyFile {
    const { context, diagnostics } = this, memory = context.service(policyMemory);
    const subject = memory.file(content, isEntry), before = diagnostics.length;
    const isClean = memory.isClean(subject);
    const parse = () =>
      isClean ? skimPolicy(source, context.release) : parsePolicy(source, diagnostics, context.release);
    const { version } = context.release;
    let parsed = parse();
    this.applyCompatibility(parsed);
    // Its macros were read under another version.
    if (context.release.version !== version) {
      diagnostics.length = before;
      parsed = parse();
    }
    const file = resolveLibraryMain(parsed, isEntry);
    if (isClean) return file;
    checkFile(file, context.language, diagnostics, context.release);
    if (diagnostics.length === before) memory.noteClean(subject);
    return file;
  }

  /** A bare name for the entry file is looked for in `inputs/`, which surprises those who meant their own folder. */
  private hintFor(missing: string): string {
    const { files, directories } = this.context.realHost;
    const folder = `${directories.inputs}/`;
    if (missing !== this.entry || !missing.startsWith(folder)) return "";
    const nearby = `./${missing.slice(folder.length)}`;
    return files.stat(nearby) ? `; did you mean '${nearby}'?` : "";
  }

  private read(path: string, status: FileStatus | undefined): Uint8Array {
    if (!status) {
      throw new Failure(`Can't stat file '${path}' for parsing: it does not exist${this.hintFor(path)}`);
    }
    if (status.kind === "directory") throw new Failure(`Can't parse directory '${path}'`);
    if (status.size > LIMITS.policyFileBytes) {
      throw new Failure(`Can't parse '${path}': ${limitMessage("policyFileBytes")}`);
    }
    if (status.kind === "file" && status.mode & 0o022) {
      throw new Failure(
        `File ${path} (owner ${status.uid}) is writable by others (security exception); use chmod go-w`,
      );
    }
    return this.context.realHost.files.readFile(path);
  }

  private load({ path, status }: Located): void {
    if (this.seenPaths.has(path)) return;
    const { context, diagnostics } = this;
    const content = this.read(path, status);
    const source = { path, absolutePath: absoluteInputPath(context, path), text: savedText(content, path) };
    this.seenPaths.add(path);
    // As in 3.21, a file that is reached again by another path, or a copy of it, is loaded once.
    if (!addIfNew(this.seenTexts, source.text)) return;
    const file = this.parseAndCheck(source, content, path === this.entry);
    // The other files are still read for their errors, but a broken policy must not run commands.
    if (hasErrors(diagnostics) && context.allowedEffects !== "none") {
      context.allowedEffects = "reads-host";
    }
    context.policy.add(file);
    this.preEvaluate(file);
    for (const type of [commonControl, fileControl]) {
      const bodies = file.bodies.filter((body) => isControlBody(body) && body.type.text === type.name);
      for (const body of bodies) this.loadInputs(body, type);
    }
  }

  /** It changes what functions and variables mean, so it cannot wait for the control body's turn. */
  private applyCompatibility(file: PolicyFile): void {
    const name = compatibilityIn(file);
    if (name) this.options.onCompatibility?.(name);
  }

  private concerning(bundles: readonly Bundle[]): readonly Bundle[] {
    const { component, release } = this.context;
    if (component !== "agent" || release.agentReadsDaemonBundles) return bundles;
    return bundles.filter(({ type }) => type.text !== "server" && type.text !== "monitor");
  }

  private preEvaluate({ bundles, bodies }: Pick<PolicyFile, "bundles" | "bodies">): void {
    for (const bundle of bundles) if (bundle.type.text === "common") preEvaluateBundle(this.context, bundle);
    for (const bundle of this.concerning(bundles)) {
      if (bundle.type.text !== "common") preEvaluateBundle(this.context, bundle);
    }
    evaluateControlBodies(this.context, bodies);
    this.options.onControls?.();
  }

  private locate(input: string): Located {
    const { realHost } = this.context;
    const path = isAbsolute(input) ? input : joinPath(dirname(this.entry), input);
    const status = realHost.files.stat(path);
    const shipped = status ? undefined : onDemand(shippedLibraryFile)(realHost, path);
    return shipped === undefined ? { path, status } : { path: shipped, status: realHost.files.stat(shipped) };
  }

  private loadInputs(body: Body, type: typeof commonControl | typeof fileControl): void {
    const { context } = this;
    const tried = new Set<string>();
    const isResolved = (name: string) => !hasReference(name) && listReferenceIn(name) === undefined;
    const untried = (isWanted: (name: string) => boolean) =>
      firstInput(context, body, type, (name) => !tried.has(name) && isWanted(name));

    // A file may define the variable that names a later one, so the list is evaluated again after each.
    for (let next; (next = untried(isResolved));) {
      tried.add(next.name);
      try {
        const input = this.locate(next.name);
        const isMissing = (input.status?.kind ?? "directory") === "directory";
        if (!isMissing || !context.control(commonControl).ignore_missing_inputs) this.load(input);
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        new Findings(body.file, this.diagnostics).error("bad-input", next.span, error.message);
      }
    }
    if (context.control(commonControl).ignore_missing_inputs) return;
    // 3.21 says so, but still runs the policy.
    for (let next; (next = untried(() => true)); tried.add(next.name)) {
      context.log.error(
        `Unresolved variable '${next.name}' in input list of '${body.file.path}', cannot parse`,
      );
    }
  }
}

/** Fills `context.policy`, and gives all that is wrong with it. Throws `Failure` if the entry file is unreadable. */
export function loadPolicy(context: Run, entry: string, options: LoadOptions): Diagnostic[] {
  const loader = new Loader(context, entry, options);
  loader.loadAll();
  return loader.diagnostics;
}
