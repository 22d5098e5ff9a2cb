/** The lines by which a program's output defines classes and variables. */
import { toBytes } from "../base/bytes.ts";
import { canonify } from "../base/canonify.ts";
import { Failure } from "../base/errors.ts";
import { isContainer, type Json } from "../base/json.ts";
import { parseJson } from "../base/json_parser.ts";
import { basename, joinPath } from "../base/paths.ts";
import { splitCommandLine } from "../host/processes/command_line.ts";
import { DEFAULT_NAMESPACE } from "../language/syntax_tree.ts";
import { Data, type Value } from "../language/values.ts";
import { parseVariableName } from "../language/variable_name.ts";
import { dataReading } from "./data_reading.ts";
import { FatalError } from "./failures.ts";
import type { HostContext } from "./host_context.ts";
import { cancelClass, definePersistentClass } from "./persistent_classes.ts";
import { variableOf } from "./variables.ts";

/** Linux refuses to start a program with a much longer variable. */
const LONGEST_CLASS_LIST = 100_000;
const QUOTED_ITEM = /\s*(?:"([^"]*)"|'([^']*)')\s*(?:,|$)/y;

const lastClassReport = () => ({ text: "" });

/** Tells a module that is about to run which classes are defined: writes `state/allclasses`, gives the environment. */
export function prepareForModule(context: HostContext): Record<string, string> {
  const names = context.classes.visible().map(({ key }) => key);
  const report = context.service(lastClassReport);
  const text = names.map((name) => `${name}\n`).join("");
  if (text !== report.text) {
    context.record("the classes for modules", ({ files, directories }) => {
      files.makeDirectories(directories.state, 0o700);
      files.writeFile(joinPath(directories.state, "allclasses"), toBytes(report.text = text));
    });
  }
  return text.length > LONGEST_CLASS_LIST ? {} : { CFALLCLASSES: names.join(":") };
}

/** Reads `{ "a", 'b' }`. A backslash escapes nothing. */
function parseList(text: string): string[] | undefined {
  const inside = /^\s*\{(.*)\}\s*$/s.exec(text)?.[1].trim();
  if (inside === undefined) return undefined;
  const items: string[] = [];
  for (QUOTED_ITEM.lastIndex = 0; QUOTED_ITEM.lastIndex < inside.length;) {
    const item = QUOTED_ITEM.exec(inside);
    if (!item) return undefined;
    items.push(item[1] ?? item[2]);
  }
  return items;
}

/** One module's output. Its directives hold until the end of that output. */
export class ModuleReader {
  private scope: string;
  private tags: readonly string[];
  private readonly originTags: readonly string[];
  private persistMinutes = 0;

  /** `command` is the command line, or the path of a file of output; its program names the scope. */
  constructor(
    private readonly context: HostContext,
    private readonly command: string,
    private readonly logsOtherLines = true,
  ) {
    this.scope = canonify(basename(splitCommandLine(command)[0] ?? ""));
    this.tags = context.release.tagsModuleOutput ? ["source=module", `derived_from=${command}`] : [];
    this.originTags = this.tags.length > 0 ? this.tags : ["source=module"];
  }

  /** A line that is wrong is logged, and the rest still count. */
  read(line: string): void {
    const rest = line.slice(1).replace(/\r$/, "");
    try {
      if (line[0] === "+") this.define(rest);
      else if (line[0] === "-") this.cancel(rest);
      else if (line[0] === "^") this.obey(rest);
      else if (/^[=@%&]/.test(line)) this.assign(line[0], rest);
      else if (this.logsOtherLines && line.trim() !== "") {
        this.context.log.info(`M '${this.command}': ${line}`);
      }
    } catch (error) {
      if (!(error instanceof Failure) || error instanceof FatalError) throw error;
      this.context.log.error(error.message);
    }
  }

  private define(written: string): void {
    const { context, tags, persistMinutes } = this;
    const name = canonify(written);
    context.log.verbose(`Activating classes from module protocol: '${written}'`);
    if (name === "") return;
    if (persistMinutes === 0) return context.classes.define(name, { tags });
    context.log.verbose(`Module set persistent class '${name}' for ${persistMinutes} minutes`);
    definePersistentClass(context, name, persistMinutes, { tags });
  }

  private cancel(written: string): void {
    this.context.log.verbose(`Deactivating classes from module protocol: '${written}'`);
    for (const name of written.split(",")) cancelClass(this.context, name);
  }

  private obey(directive: string): void {
    const [, name, value] = /^(context|meta|persistence)=(.+)$/s.exec(directive) ?? [];
    if (name === "meta") this.tags = [...value.split(","), ...this.originTags];
    else if (name === "persistence" && /^\d+/.test(value)) this.persistMinutes = parseInt(value);
    else if (name !== "context") this.context.log.info(`Unknown extended module command '^${directive}'`);
    else if (/^\w+$/.test(value)) this.scope = value;
    else {throw new Failure(
        `Module protocol was given an unacceptable ^context directive '${value}', skipping`,
      );}
  }

  private assign(sigil: string, assignment: string): void {
    const [, written, text] = /^([^=]*)=?(.*)$/s.exec(assignment)!;
    if (written === "") return;
    const value = sigil === "="
      ? text
      : sigil === "@"
      ? this.list(written, text)
      : sigil === "%"
      ? this.data(written, text)
      : this.file(text);
    if (value === undefined) return;
    const { namespace = DEFAULT_NAMESPACE, scope = this.scope, key } = parseVariableName(written);
    this.context.variables.scope(namespace, scope).set(key, variableOf(value, this.tags));
  }

  private list(name: string, text: string): Value {
    const items = parseList(text);
    if (items) return items;
    throw new Failure(`Module protocol could not parse variable ${name}'s data content ${text}`);
  }

  /** 3.21 counts bad JSON as no error. */
  private data(name: string, text: string): Value | undefined {
    let json: Json;
    try {
      json = parseJson(text, { reading: dataReading(this.context, `the module's variable '${name}'`) });
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      return void this.context.log.info(
        `Failed to parse JSON '${name}' for module protocol: ${error.message}`,
      );
    }
    if (isContainer(json)) return new Data(json);
    this.context.log.info(`Module protocol JSON '${name}' should be object or array; wasn't`);
  }

  private file(path: string): Value {
    const value = this.context.host.files.stat(path) &&
      this.context.readAs("readdata", [path, "auto"]);
    if (value !== undefined) return value;
    throw new Failure(`Could not load module file '${path}'`);
  }
}
