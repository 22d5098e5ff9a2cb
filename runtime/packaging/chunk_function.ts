/** Turns a module that esbuild has written into a function, which `loader.ts` can run synchronously. */
import { type AnyNode, type Identifier, type Literal, type Node, Parser } from "acorn";
import importPhases from "acorn-import-phases";
import { simple as visit } from "acorn-walk";
import { Failure } from "../base/errors.ts";

export interface Chunk {
  readonly needs: readonly string[];
  /** A function of `load` and `meta` that runs the chunk and gives its exports. */
  readonly code: string;
}

const ModuleParser = Parser.extend(importPhases());

export function chunkName(specifier: string): string {
  return specifier.replace(/^.*\/|\.js$/g, "");
}

function keyOf(name: Identifier | Literal): string {
  return name.type === "Identifier" ? name.name : JSON.stringify(name.value);
}

/** Imports become constants, so a chunk does not see later assignments to another's variables. */
export function asFunction(module: string): Chunk {
  const needs: string[] = [];
  const edits: { start: number; end: number; text: string }[] = [];
  let head = "", tail = "";
  const replace = ({ start, end }: Node, text: string) => edits.push({ start, end, text });

  function refuse({ start, end }: Node): never {
    throw new Failure(
      `esbuild has written what the linker cannot handle: ${module.slice(start, end).slice(0, 200)}`,
    );
  }

  function loading(source: AnyNode): string {
    if (source.type !== "Literal" || !/^(?:\.\/|node:)/.test(String(source.value))) refuse(source);
    const specifier = String(source.value);
    return `$load(${JSON.stringify(specifier.startsWith(".") ? chunkName(specifier) : specifier)})`;
  }

  visit(ModuleParser.parse(module, { ecmaVersion: "latest", sourceType: "module" }), {
    ImportDeclaration(node) {
      const loaded = loading(node.source), specifier = String(node.source.value);
      if (specifier.startsWith(".")) needs.push(chunkName(specifier));
      const pairs: string[] = [];
      for (const each of node.specifiers) {
        if (each.type === "ImportSpecifier") pairs.push(`${keyOf(each.imported)}:${each.local.name}`);
        else if (each.type === "ImportNamespaceSpecifier") head += `const ${each.local.name}=${loaded};`;
        else refuse(node);
      }
      head += pairs.length > 0 ? `const{${pairs}}=${loaded};` : `${loaded};`;
      replace(node, "");
    },
    ImportExpression(node) {
      // Only a cut between pieces is made synchronous.
      if (node.source.type === "Literal" && String(node.source.value).startsWith("./")) {
        replace(node, loading(node.source));
      }
    },
    MetaProperty(node) {
      if (node.meta.name === "import") replace(node, "$meta");
    },
    ExportNamedDeclaration(node) {
      if (node.declaration || node.source || tail) refuse(node);
      tail = `return{${node.specifiers.map((each) => `${keyOf(each.exported)}:${keyOf(each.local)}`)}}`;
      replace(node, "");
    },
    ExportDefaultDeclaration: refuse,
    ExportAllDeclaration: refuse,
  });

  let body = "", at = 0;
  for (const { start, end, text } of edits.sort((a, b) => a.start - b.start)) {
    body += module.slice(at, start) + text;
    at = end;
  }
  return { needs, code: `(function($load,$meta){"use strict";${head}${body}${module.slice(at)}\n${tail}})` };
}
