/** The programs are whatever runtime/cli holds. */
import type { ProgramDescription } from "../cli/help.ts";
import { type Program, withStandardFlags } from "../cli/program.ts";
import { filesBelow, stem } from "./tree.ts";

const CLI = `${import.meta.dirname}/../cli`;

export function programNames(): string[] {
  return [...filesBelow(CLI)].map(stem).filter((name) => name.startsWith("cf-"));
}

export async function loadPrograms(): Promise<Program<string>[]> {
  const modules = await Promise.all(programNames().map((name) => import(`../cli/${name}.ts`)));
  return modules.map((module) => module.program);
}

export async function describePrograms(): Promise<ProgramDescription[]> {
  return (await loadPrograms()).map(withStandardFlags);
}
