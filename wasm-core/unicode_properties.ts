/** PCRE's names for Unicode properties, as sources for V8's RegExp, which has the tables. */
import type { Dialect } from "./regex_dialect.ts";

const BLANK = String.raw`\t\p{Zs}\u180e`;
const VERTICAL = String.raw`\n-\r\x85\u2028\u2029`;
const UNSEEN_FORMATS = String.raw`\u061c\u2066-\u2069`;
const VISIBLE = String.raw`\p{L}\p{M}\p{N}\p{P}\p{S}\p{Cf}`;
const ALPHANUMERIC = String.raw`\p{L}\p{N}`;
const SPACE = BLANK + VERTICAL;
const WORD = String.raw`\p{L}\p{N}\p{Mn}\p{Pc}`;
const PREPENDED_MARKS = String.raw`\u0600-\u0605\u06dd\u070f\u0890\u0891\u08e2\u{110bd}\u{110cd}`;

/** PCRE's own properties, one that V8 lacks, and behind a colon what POSIX classes and `\v` mean in Unicode. */
const OWN_PROPERTIES: Record<string, string> = {
  any: String.raw`\p{Any}`,
  "l&": String.raw`\p{LC}`,
  xan: ALPHANUMERIC,
  xsp: SPACE,
  xps: SPACE,
  xwd: WORD,
  xuc: String.raw`$@\x60\xa0-\ud7ff\ue000-\u{10ffff}`,
  pcm: PREPENDED_MARKS,
  prependedconcatenationmark: PREPENDED_MARKS,
  ":alnum": ALPHANUMERIC,
  ":alpha": String.raw`\p{L}`,
  ":ascii": String.raw`\p{ASCII}`,
  ":blank": BLANK,
  ":cntrl": String.raw`\p{Cc}`,
  ":digit": String.raw`\p{Nd}`,
  ":graph": String.raw`[${VISIBLE}]--[${UNSEEN_FORMATS}\u180e]`,
  ":lower": String.raw`\p{Ll}`,
  ":print": String.raw`[${VISIBLE}\p{Zs}]--[${UNSEEN_FORMATS}]`,
  ":punct": String.raw`\p{P}[\p{S}&&\p{ASCII}]`,
  ":space": SPACE,
  ":upper": String.raw`\p{Lu}`,
  ":vertical": VERTICAL,
  ":word": WORD,
  ":xdigit": String.raw`\p{Hex_Digit}`,
};

/** PCRE ignores case and underscores and V8 does not. These are the names whose spelling cannot be guessed. */
const IRREGULAR_NAMES =
  `AHex ASCII_Hex_Digit CWCF CWCM CWKCF Changes_When_Casefolded Changes_When_Casemapped Changes_When_Lowercased
  Changes_When_Titlecased Changes_When_Uppercased Default_Ignorable_Code_Point EBase EComp EMod EPres ExtPict
  Emoji_Modifier_Base ID_Continue ID_Start IDS_Binary_Operator IDS_Trinary_Operator Logical_Order_Exception
  Noncharacter_Code_Point Pattern_White_Space QMark STerm UIdeo WSpace XID_Continue XID_Start SignWriting
  Khitan_Small_Script Nyiakeng_Puachue_Hmong Old_North_Arabian Old_South_Arabian Pau_Cin_Hau
  New_Tai_Lue NChar Pat_WS White_Space space`;

function loosely(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, "");
}

function* spellingsOf(name: string): Generator<string> {
  const capitalised = (word: string) => word.charAt(0).toUpperCase() + word.slice(1);
  yield capitalised(name);
  yield name.toUpperCase();
  yield* IRREGULAR_NAMES.split(/\s+/).filter((known) => loosely(known) === name);
  for (let cut = 1; cut < name.length; cut++) {
    yield `${capitalised(name.slice(0, cut))}_${capitalised(name.slice(cut))}`;
  }
}

function isKnownToV8(source: string): boolean {
  try {
    return Boolean(new RegExp(source, "u"));
  } catch {
    return false;
  }
}

function findInV8(kinds: string[], name: string): string | undefined {
  if (!/^[a-z]{1,40}$/.test(name)) return undefined;
  for (const spelling of spellingsOf(name)) {
    const kind = kinds.find((kind) => isKnownToV8(`\\p{${kind}${spelling}}`));
    // PCRE counts a character of a script as within its extensions, even where Unicode does not list it there.
    if (kind === "scx=") return `\\p{sc=${spelling}}\\p{scx=${spelling}}`;
    if (kind !== undefined) return `\\p{${kind}${spelling}}`;
  }
  return undefined;
}

/** PCRE 8 takes only general categories, scripts and its own names, each in one spelling. */
function isKnownToPcre8(written: string): boolean {
  return /^(?:[A-Z][a-z&]?|Any|X(?:an|sp|ps|wd|uc)|:\w+)$/.test(written) ||
    (/^\w+$/.test(written) && isKnownToV8(`\\p{sc=${written}}`));
}

/** What to put in brackets, under the flag `v`, for `\p{name}`. */
export function propertySource(written: string, caseless: boolean, dialect: Dialect): string | undefined {
  const name = loosely(written);
  if (dialect === "pcre" && !isKnownToPcre8(written)) return undefined;
  if (dialect === "pcre" && (name === "xwd" || name === ":word")) return `${ALPHANUMERIC}_`;
  if (caseless && ["lu", "ll", "lt"].includes(name)) return OWN_PROPERTIES["l&"];
  if (Object.hasOwn(OWN_PROPERTIES, name)) return OWN_PROPERTIES[name];
  const [, kind, script] = /^(sc|script|scx|scriptextensions)[:=](.*)$/.exec(name) ?? [];
  if (kind === undefined) return findInV8(["", dialect === "pcre2" ? "scx=" : "sc="], name);
  return findInV8([kind === "sc" || kind === "script" ? "sc=" : "scx="], script);
}

/** Those of ISO 15924 that Unicode has characters for, but for the ones in MIXED_SCRIPTS. */
const SCRIPTS =
  `Latn Cyrl Grek Arab Hebr Adlm Aghb Ahom Armi Armn Avst Bali Bamu Bass Batk Beng Bhks Brah Brai Bugi Buhd Cakm
  Cans Cari Cham Cher Chrs Copt Cpmn Cprt Deva Diak Dogr Dsrt Dupl Egyp Elba Elym Ethi Gara Geor Glag Gong Gonm
  Goth Gran Gujr Gukh Guru Hano Hatr Hluw Hmng Hmnp Hung Ital Java Kali Kawi Khar Khmr Khoj Kits Knda Krai Kthi
  Lana Laoo Lepc Limb Lina Linb Lisu Lyci Lydi Mahj Maka Mand Mani Marc Medf Mend Merc Mero Mlym Modi Mong Mroo
  Mtei Mult Mymr Nagm Nand Narb Nbat Newa Nkoo Nshu Ogam Olck Onao Orkh Orya Osge Osma Ougr Palm Pauc Perm Phag
  Phli Phlp Phnx Plrd Prti Rjng Rohg Runr Samr Sarb Saur Sgnw Shaw Shrd Sidd Sind Sinh Sogd Sogo Sora Soyo Sund
  Sunu Sylo Syrc Tagb Takr Tale Talu Taml Tang Tavt Telu Tfng Tglg Thaa Thai Tibt Tirh Tnsa Todr Toto Tutg Ugar
  Vaii Vith Wara Wcho Xpeo Xsux Yezi Yiii Zanb`;
/** Japanese, Korean and Taiwanese are each written in several. */
const MIXED_SCRIPTS = "Hani,Hira,Kana Hani,Hang Hani,Bopo";

const scriptTests = new Map<string, RegExp>();

function isWrittenIn(scripts: string, text: string): boolean {
  let test = scriptTests.get(scripts);
  if (!test) {
    const members = `Zyyy,Zinh,${scripts}`.split(",").map((script) => `\\p{scx=${script}}`);
    scriptTests.set(scripts, test = new RegExp(`^[${members.join("")}]*$`, "u"));
  }
  return test.test(text);
}

/** Digits come in rows of ten, and some rows touch. */
function zeroOf(digit: string): number {
  const code = digit.codePointAt(0)!;
  let first = code;
  while (/\p{Nd}/u.test(String.fromCodePoint(first - 1))) first--;
  return code - (code - first) % 10;
}

/** Whether the text is of one script, with digits of one kind. */
export function isOneScript(text: string): boolean {
  if (/^.?$/su.test(text)) return true;
  if (new Set(text.match(/\p{Nd}/gu)?.map(zeroOf)).size > 1) return false;
  return `${SCRIPTS} ${MIXED_SCRIPTS}`.split(/\s+/).some((scripts) => isWrittenIn(scripts, text));
}
