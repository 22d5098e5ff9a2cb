/** What `sysctl` shows. */
import { listSystemDirectory, readSystemFile } from "./system_files.ts";

function readSetting(path: string): string | undefined {
  return listSystemDirectory(path).length > 0 ? undefined : readSystemFile(path)?.replace(/[ \t\n]+$/, "");
}

/** `proc` is /proc; `name` is such as "kernel.ostype". */
export function kernelSetting(proc: string, name: string): string | undefined {
  return readSetting(`${proc}/sys/${name.replaceAll(".", "/")}`);
}

/** Those that can be read. */
export function kernelSettings(proc: string): Map<string, string> {
  const settings = new Map<string, string>();
  const visit = (names: string[]): void => {
    const path = [proc, "sys", ...names].join("/");
    const children = listSystemDirectory(path);
    for (const child of children) visit([...names, child]);
    const value = children.length === 0 ? readSetting(path) : undefined;
    if (value !== undefined) settings.set(names.join("."), value);
  };
  visit([]);
  return settings;
}
