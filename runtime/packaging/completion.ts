/** Shell completion, written from the programs' flags. */
import type { Flag } from "../cli/arguments.ts";
import type { ProgramDescription } from "../cli/help.ts";
import { shellQuoted } from "./launchers.ts";

/** What can stand for a placeholder: names on the disk, one of some words, or anything. */
type Candidates = "files" | "folders" | readonly string[] | undefined;

function candidatesFor(placeholder = ""): Candidates {
  if (/^[a-z][\w-]*(?:\|[\w-]+)+$/.test(placeholder)) return placeholder.split("|");
  if (/\b(?:DIR|FOLDER)S?\b/.test(placeholder)) return "folders";
  return /\b(?:FILE|PATH)S?\b/.test(placeholder) ? "files" : undefined;
}

function commandsOf({ operands = "" }: ProgramDescription): readonly string[] | undefined {
  const candidates = candidatesFor(operands.split(" ")[0]);
  return typeof candidates === "object" ? candidates : undefined;
}

function spellings(name: string, { short }: Flag): string[] {
  return short ? [`-${short}`, `--${name}`] : [`--${name}`];
}

function bashReply(candidates: Candidates): string {
  if (candidates === undefined) return ":";
  if (typeof candidates === "object") return `COMPREPLY=($(compgen -W "${candidates.join(" ")}" -- "$word"))`;
  return `compopt -o ${candidates === "files" ? "default" : "dirnames"}`;
}

export function bashCompletion(program: ProgramDescription): string {
  const flags = Object.entries(program.flags);
  const complete = `_${program.name.replaceAll("-", "_")}`;
  const valueCases = flags.filter(([, flag]) => flag.value).map(([name, flag]) => {
    const patterns = [`--${name}=`, ...flag.optionalValue ? [] : spellings(name, flag)];
    return `    ${patterns.join(" | ")}) ${bashReply(candidatesFor(flag.value))}; return ;;`;
  });
  const commands = commandsOf(program);
  const operandCases = [
    ...commands
      ? [`    ${commands.map((word) => `*" ${word} "*`).join(" | ")}) ${bashReply("files")} ;;`]
      : [],
    `    *) ${bashReply(commands ?? candidatesFor(program.operands))} ;;`,
  ];
  return `${complete}() {
  local word=\${COMP_WORDS[COMP_CWORD]} before=\${COMP_WORDS[COMP_CWORD - 1]}
  # Bash makes a word of the "=" in --flag=value.
  if [[ $word == = ]]; then word= before+==; elif [[ $before == = ]]; then before=\${COMP_WORDS[COMP_CWORD - 2]}=; fi
  COMPREPLY=()
  case $before in
${valueCases.join("\n")}
  esac
  if [[ $word == -* ]]; then
    ${bashReply(flags.map(([name]) => `--${name}`))}
    return
  fi
  case " \${COMP_WORDS[*]:1:COMP_CWORD - 1} " in
${operandCases.join("\n")}
  esac
}
complete -F ${complete} ${program.name}
`;
}

function zshAction(candidates: Candidates): string {
  if (typeof candidates === "object") return `(${candidates.join(" ")})`;
  return candidates === "files" ? "_files" : candidates === "folders" ? "_files -/" : " ";
}

export function zshCompletion(program: ProgramDescription): string {
  const escaped = (text: string) => text.replace(/[\\[\]:]/g, "\\$&");
  const specs = Object.entries(program.flags).flatMap(([name, flag]) =>
    spellings(name, flag).map((spelling) => {
      const doc = `[${escaped(flag.doc)}]`;
      if (!flag.value) return spelling + doc;
      const [attached, either] = spelling.startsWith("--") ? ["=-", "="] : ["-", "+"];
      const value = `${escaped(flag.value)}:${zshAction(candidatesFor(flag.value))}`;
      return flag.optionalValue
        ? `*${spelling}${attached}${doc}::${value}`
        : `*${spelling}${either}${doc}:${value}`;
    })
  );
  const commands = commandsOf(program);
  if (commands) specs.push(`1:command:${zshAction(commands)}`);
  if (commands || candidatesFor(program.operands)) specs.push("*:file:_files");
  return `#compdef ${program.name}\n_arguments -s -S \\\n  ${specs.map(shellQuoted).join(" \\\n  ")}\n`;
}

function fishValue({ value, optionalValue }: Flag): string[] {
  const candidates = candidatesFor(value);
  const required = value && !optionalValue ? ["-r"] : [];
  if (typeof candidates === "object") return [...required, "-f", `-a '${candidates.join(" ")}'`];
  if (candidates === "folders") return [...required, "-f", "-a '(__fish_complete_directories)'"];
  return [...required, ...!value ? [] : candidates ? ["-F"] : ["-f"]];
}

export function fishCompletion(program: ProgramDescription): string {
  const lines = Object.entries(program.flags).map(([name, flag]) => [
    ...flag.short ? [`-s ${flag.short}`] : [],
    `-l ${name}`,
    ...fishValue(flag),
    `-d '${flag.doc.replace(/[\\']/g, "\\$&")}'`,
  ]);
  const commands = commandsOf(program)?.join(" ");
  if (commands) lines.push([`-n 'not __fish_seen_subcommand_from ${commands}' -f -a '${commands}'`]);
  return lines.map((words) => `complete -c ${program.name} ${words.join(" ")}\n`).join("");
}
