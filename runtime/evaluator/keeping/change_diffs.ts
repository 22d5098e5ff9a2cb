import { Failure } from "../../base/errors.ts";
import type { FileReader, Location } from "../../host/files/file_system.ts";
import type { FileStep } from "../../host/files/steps/steps.ts";
import { unifiedDiff } from "../../output/unified_diff.ts";
import type { FileChange } from "../change.ts";

/** Larger files are not read for a diff. */
const LARGEST_DIFFED = 16 << 20;

function diffOfStep(files: FileReader, path: string, step: FileStep): string | undefined {
  const isLarge = (file: Location) => (files.stat(file)?.size ?? 0) > LARGEST_DIFFED;
  if ("remove" in step) {
    if (files.lstat(step.remove)?.kind !== "file" || isLarge(step.remove)) return undefined;
    return unifiedDiff(path, files.readFile(step.remove), undefined);
  }
  if (!("install" in step)) return undefined;
  const { install: location, content } = step;
  if (
    isLarge(location) || typeof content === "function" || ("copyOf" in content && isLarge(content.copyOf))
  ) {
    return undefined;
  }
  const before = files.stat(location)?.kind === "file" ? files.readFile(location) : undefined;
  return unifiedDiff(path, before, "copyOf" in content ? files.readFile(content.copyOf) : content);
}

/** What the steps will do to the content of the change's file. */
export function diffOfSteps(files: FileReader, { target, steps }: FileChange): string | undefined {
  try {
    return steps.map((step) => diffOfStep(files, target, step)).find((diff) => diff !== undefined);
  } catch (error) {
    if (error instanceof Failure) return `No diff for ${target}: ${error.message}\n`;
    throw error;
  }
}
