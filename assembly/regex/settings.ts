/** Parses the settings, such as `(*UTF)`, that may stand at the very start of a pattern. */
import { Char } from "../base/ascii";
import { Newline, Setting } from "./program";
import { Flag, scanner } from "./scanner";
import { FRAME_SIZE } from "./trail";
import { isUtf8 } from "./utf8";

/** PCRE counts its choices, and this engine every instruction and saved offset between them. */
const STEPS_PER_CHOICE = 16;

/** In the order of `Newline`. */
const NEWLINES: StaticArray<string> = ["(*LF)", "(*CR)", "(*NUL)", "(*CRLF)", "(*ANYCRLF)", "(*ANY)"];

function readLimit(): i64 {
  let limit: i64 = 0;
  do {
    const digit = scanner.take() - Char.Zero;
    if (<u32> digit > 9 || limit > 429496728) scanner.fail("malformed limit");
    limit = limit * 10 + digit;
  } while (scanner.peek() >= 0 && !scanner.accept(Char.CloseParen));
  return limit;
}

/** How the settings that PCRE lacks begin. */
const NEWER: StaticArray<string> = [
  "(*NUL",
  "(*NOTEMPTY",
  "(*NO_JIT",
  "(*NO_DOT",
  "(*CASE",
  "(*LIMIT_H",
  "(*LIMIT_D",
];

function readSetting(): bool {
  const program = scanner.program;
  for (let i = 0; i < NEWER.length; i++) if (scanner.isAtText(unchecked(NEWER[i]))) scanner.needsPcre2();
  for (let newline = 0; newline < NEWLINES.length; newline++) {
    if (!scanner.acceptText(unchecked(NEWLINES[newline]))) continue;
    program.newline = newline;
    return true;
  }
  if (scanner.acceptText("(*UTF)") || scanner.acceptText("(*UTF8)")) program.settings |= Setting.Utf;
  else if (scanner.acceptText("(*UCP)")) program.settings |= Setting.Ucp;
  else if (scanner.acceptText("(*CASELESS_RESTRICT)")) scanner.flags |= Flag.AsciiCase;
  else if (scanner.acceptText("(*NOTEMPTY)")) program.settings |= Setting.NotEmpty;
  else if (scanner.acceptText("(*NOTEMPTY_ATSTART)")) program.settings |= Setting.NotEmptyAtStart;
  else if (scanner.acceptText("(*NO_START_OPT)")) program.settings |= Setting.TriesEveryStart;
  else if (scanner.acceptText("(*BSR_ANYCRLF)")) program.lineBreak = Newline.AnyCrlf;
  else if (scanner.acceptText("(*BSR_UNICODE)")) program.lineBreak = Newline.Any;
  else if (scanner.acceptText("(*LIMIT_MATCH=")) program.stepLimit = readLimit() * STEPS_PER_CHOICE;
  else if (scanner.acceptText("(*LIMIT_HEAP=")) program.limitStack((readLimit() + 20) << 10);
  else if (scanner.acceptText("(*LIMIT_DEPTH=") || scanner.acceptText("(*LIMIT_RECURSION=")) {
    program.limitStack(readLimit() * STEPS_PER_CHOICE * FRAME_SIZE);
  } else {
    // These turn off short cuts of PCRE's, none of which changes a result here.
    return scanner.acceptText("(*NO_JIT)") || scanner.acceptText("(*NO_AUTO_POSSESS)") ||
      scanner.acceptText("(*NO_DOTSTAR_ANCHOR)");
  }
  return true;
}

export function parseSettings(): void {
  const program = scanner.program;
  while (scanner.peek(1) == Char.Star) if (!readSetting()) break;
  program.hasPlainText = program.settings == 0 && program.newline == Newline.Lf &&
    program.stepLimit == i64.MAX_VALUE;
  if (program.has(Setting.Ucp)) program.wordProperty = scanner.property("Xwd");
  if (scanner.isUtf && !isUtf8(scanner.text, scanner.length)) scanner.fail("the pattern is not UTF-8");
}
