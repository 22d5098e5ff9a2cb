/** Parses backtracking verbs such as `(*SKIP)`, and callouts. */
import { Char } from "../base/ascii";
import { Setting, Verb } from "./program";
import { END, scanner } from "./scanner";
import { Kind, Node } from "./tree";

const MAX_NAME_LENGTH = 255;
/** In the order of `Verb`. */
const VERBS: StaticArray<string> = ["COMMIT", "PRUNE", "SKIP", "THEN", "MARK", "ACCEPT", "FAIL"];

function readVerb(): Verb {
  if (scanner.peek() == Char.Colon) return Verb.Mark;
  for (let verb = 0; verb < VERBS.length; verb++) if (scanner.acceptText(unchecked(VERBS[verb]))) return verb;
  scanner.expect(Char.F, "unknown verb, or a setting that is not at the start");
  return Verb.Fail;
}

/** The cursor is just past `(*`. The node's `min` and `max` are the place and length of the name. */
export function parseVerb(): Node {
  const verb = readVerb();
  const node = scanner.node(
    verb == Verb.Fail ? Kind.Fail : verb == Verb.Accept ? Kind.Accept : Kind.Verb,
    verb,
  );
  if (scanner.accept(Char.Colon)) {
    node.min = scanner.at;
    while (scanner.peek() != END && scanner.peek() != Char.CloseParen) scanner.at++;
    node.max = scanner.at - node.min;
  }
  scanner.expect(Char.CloseParen, "malformed verb");
  if (node.max > 0 && (verb == Verb.Commit || verb >= Verb.Accept)) scanner.needsPcre2();
  if (verb == Verb.Mark && node.max == 0) scanner.fail("(*MARK) needs a name");
  if (node.max > MAX_NAME_LENGTH) scanner.fail("a verb's name is over the limit of 255 bytes");
  if (verb != Verb.Fail) scanner.program.settings |= Setting.HasVerbs;
  if (verb == Verb.Accept) scanner.program.settings |= Setting.Accepts;
  return node;
}

/** The cursor is just past `(?C`. CFEngine gives PCRE no function to call, so a callout does nothing. */
export function skipCallout(): void {
  if (scanner.number() > 255) scanner.fail("a callout's number is above 255");
  const opener = scanner.peek();
  const delimiters = "`'\"^%#${";
  for (let i = 0; i < delimiters.length; i++) {
    if (opener != delimiters.charCodeAt(i)) continue;
    scanner.needsPcre2();
    const closer = opener == Char.OpenBrace ? Char.CloseBrace : opener;
    scanner.at++;
    while (scanner.skipPast(closer)) if (!scanner.accept(closer)) break;
  }
  scanner.expect(Char.CloseParen, "malformed callout");
}
