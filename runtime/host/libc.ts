/** Calling C through FFI, on Linux for x86-64 and aarch64. Each module declares the symbols it needs. */
import { fromBytes } from "../base/bytes.ts";
import { messageOf, SystemError } from "../base/errors.ts";
import { errorCode, systemError } from "./errno.ts";

const LIBC = "libc.so.6";
/** Before glibc 2.34 `dlopen` is only here. The runtime has loaded it already. */
const LINKER = "libdl.so.2";
const RTLD_LAZY = 1;

let errnoCell: Int32Array | undefined;
/** errno as the last call left it. The runtime makes system calls of its own at any moment, which overwrite it. */
const savedErrno = new Int32Array(1);
let permitted: boolean | undefined;

/** False on other systems and where Deno's permissions forbid FFI. */
export function canCallLibc(): boolean {
  return permitted ??= Deno.build.os === "linux" &&
    Deno.permissions.querySync({ name: "ffi" }).state === "granted";
}

/** A call through a plain address costs 3 µs more than a bound one. The first binding takes 2.3 ms, a later one 0.3. */
const ALL_CALLS_BEFORE_BINDING = 1000;
const OWN_CALLS_BEFORE_BINDING = 100;

let allCalls = 0;

type NativeFunction = (...args: unknown[]) => unknown;

function open(file: string, symbols: Deno.ForeignLibraryInterface): Record<string, unknown> {
  try {
    return Deno.dlopen(file, symbols).symbols;
  } catch (error) {
    throw new SystemError("ENOENT", `Cannot use ${file}, which must be installed: ${messageOf(error)}`);
  }
}

function callable(address: unknown, declaration: Deno.ForeignFunction): NativeFunction {
  const pointer = new Deno.UnsafeFnPointer(address as Deno.PointerObject<Deno.ForeignFunction>, declaration);
  return (pointer.call as NativeFunction).bind(pointer);
}

/** Asks the dynamic linker itself, since each `Deno.dlopen` takes a tenth of a millisecond. */
function libcSearch(): (name: string) => unknown {
  const linker = open(LINKER, { dlopen: { type: "pointer" }, dlsym: { type: "pointer" } });
  const handle = callable(linker.dlopen, { parameters: ["buffer", "i32"], result: "pointer" })(
    cString(LIBC),
    RTLD_LAZY,
  );
  const dlsym = callable(linker.dlsym, { parameters: ["pointer", "buffer"], result: "pointer" });
  const scratch = new Uint8Array(new ArrayBuffer(128));
  return (name) => dlsym(handle, writeCString(name, scratch));
}

let findInLibc: ReturnType<typeof libcSearch> | undefined;

function addressOf(file: string, name: string): unknown {
  return (file === LIBC ? (findInLibc ??= libcSearch())(name) : null) ??
    open(file, { address: { name, type: "pointer" } }).address;
}

function atAddress(file: string, name: string, declaration: Deno.ForeignFunction): NativeFunction {
  return callable(addressOf(file, declaration.name ?? name), declaration);
}

function findErrno(): Int32Array {
  const address = atAddress(LIBC, "__errno_location", { parameters: [], result: "pointer" })();
  return new Int32Array(Deno.UnsafePointerView.getArrayBuffer(address as Deno.PointerObject, 4));
}

/**
 * V8 interrupts only where a function is entered or left and where a loop turns, so errno is copied in the frame
 * that makes the call. Each bound function gets such a frame of its own, which V8 can compile to a direct call.
 */
function savingErrno(call: unknown, { parameters }: Deno.ForeignFunction): NativeFunction {
  const args = parameters.map((_, index) => `a${index}`).join();
  const body = `return (${args}) => { const result = call(${args}); saved[0] = errno[0]; return result; }`;
  return new Function("call", "errno", "saved", body)(call, errnoCell, savedErrno);
}

/** A function is looked up at its first call, and bound once it has been called often. */
function tableOf(file: string, symbols: Deno.ForeignLibraryInterface): unknown {
  if (!canCallLibc()) throw new SystemError("EPERM", `Cannot use ${file}: native calls are not allowed here`);
  // Found beforehand, since looking for it after a failed call could overwrite it.
  const errno = errnoCell ??= findErrno();
  // A missing library shows at once, and not half-way through some change.
  if (file !== LIBC) open(file, {});
  const table: Record<string, unknown> = { ...symbols };
  for (const [name, declaration] of Object.entries(symbols)) {
    const symbol = () => open(file, { [name]: declaration })[name];
    if ("type" in declaration && declaration.type === "pointer" && !declaration.optional) {
      table[name] = addressOf(file, declaration.name ?? name);
      continue;
    }
    if ("type" in declaration || declaration.optional) {
      const found = symbol();
      table[name] = "type" in declaration || !found ? found : savingErrno(found, declaration);
      continue;
    }
    let call: NativeFunction | undefined;
    let ownCalls = 0, isBound = false;
    table[name] = (...args: unknown[]) => {
      allCalls++;
      if (!isBound && ++ownCalls >= OWN_CALLS_BEFORE_BINDING && allCalls >= ALL_CALLS_BEFORE_BINDING) {
        table[name] = savingErrno(call = symbol() as NativeFunction, declaration);
        isBound = true;
      }
      const result = (call ??= atAddress(file, name, declaration))(...args);
      savedErrno[0] = errno[0];
      return result;
    };
  }
  return table;
}

/**
 * Declares symbols of a shared library, which opens at the first call: `library().getpid()`. Keep the table and
 * not its functions, which it replaces with faster ones.
 */
export function lazyLibrary<const Symbols extends Deno.ForeignLibraryInterface>(
  file: string,
  symbols: Symbols,
): () => Deno.DynamicLibrary<Symbols>["symbols"] {
  let table: Deno.DynamicLibrary<Symbols>["symbols"] | undefined;
  return () => table ??= tableOf(file, symbols) as Deno.DynamicLibrary<Symbols>["symbols"];
}

export function lazyLibc<const Symbols extends Deno.ForeignLibraryInterface>(
  symbols: Symbols,
): () => Deno.DynamicLibrary<Symbols>["symbols"] {
  return lazyLibrary(LIBC, symbols);
}

/** The errno name, such as "ENOENT", of the call that just failed. Ask before making any other native call. */
export function lastErrorCode(): string {
  return errorCode(savedErrno[0]);
}

/** The error of the call that just failed, reading "ATTEMPT: No such file or directory". */
export function lastError(attempt: string): SystemError {
  return systemError(lastErrorCode(), attempt);
}

/** A byte string with its closing NUL, for a "buffer" parameter. */
export function cString(text: string): Uint8Array<ArrayBuffer> {
  return writeCString(text, new Uint8Array(text.length + 1));
}

/** Like `cString`, in `scratch` when it fits. Hot paths use it, since a new buffer costs more than a call. */
export function writeCString(text: string, scratch: Uint8Array<ArrayBuffer>): Uint8Array<ArrayBuffer> {
  const { length } = text;
  const buffer = length < scratch.length ? scratch : new Uint8Array(length + 1);
  for (let i = 0; i < length; i++) {
    // C would stop at the NUL, and so act on some other name.
    if ((buffer[i] = text.charCodeAt(i)) === 0) {
      throw new SystemError("EINVAL", `Cannot use '${text.replaceAll("\0", "\\0")}': it holds a NUL byte`);
    }
  }
  buffer[length] = 0;
  return buffer;
}

/** The byte string at a C pointer; empty for NULL. */
export function readCString(pointer: Deno.PointerValue): string {
  if (pointer === null) return "";
  const view = new Deno.UnsafePointerView(pointer);
  let length = 0;
  while (view.getUint8(length) !== 0) length++;
  return length === 0 ? "" : fromBytes(new Uint8Array(view.getArrayBuffer(length)));
}

/** The byte string that starts at `offset` in a buffer and ends at a NUL. */
export function cStringIn(buffer: Uint8Array, offset = 0): string {
  const end = buffer.indexOf(0, offset);
  return fromBytes(buffer.subarray(offset, end < 0 ? buffer.length : end));
}
