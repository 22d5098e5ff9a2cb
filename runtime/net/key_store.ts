/** The `ppkeys` directory: this host's key pair and the keys of the peers that it trusts. */
import { toBytes } from "../base/bytes.ts";
import { Failure } from "../base/errors.ts";
import { joinPath } from "../base/paths.ts";
import type { FileReader, FileSystem } from "../host/files/file_system.ts";
import { PrivateKey, PublicKey } from "./keys.ts";

const KEY_MODE = 0o600;
const LARGEST_KEY_FILE = 64 * 1024;

export function readPublicKey(files: FileReader, path: string): PublicKey {
  return PublicKey.fromPem(files.readFile(path, LARGEST_KEY_FILE), path);
}

export function readPrivateKey(files: FileReader, path: string): PrivateKey {
  return PrivateKey.fromPem(files.readFile(path, LARGEST_KEY_FILE), path);
}

/** Writes `BASE.priv` and `BASE.pub`, unless either exists. */
export function createKeyPair(files: FileSystem, base: string, bits: number): PrivateKey {
  const taken = [`${base}.pub`, `${base}.priv`].find((path) => files.lstat(path));
  if (taken) throw new Failure(`A key file already exists at ${taken}`);
  const key = PrivateKey.generate(bits);
  files.writeFile(`${base}.priv`, toBytes(key.toPem()), KEY_MODE);
  files.writeFile(`${base}.pub`, toBytes(key.publicKey.toPem()), KEY_MODE);
  return key;
}

export class KeyStore {
  readonly directory: string;
  /** This host's key files, without `.priv` or `.pub`. */
  readonly ownBase: string;

  constructor(private readonly source: FileSystem | (() => FileSystem), workDirectory: string) {
    this.directory = joinPath(workDirectory, "ppkeys");
    this.ownBase = joinPath(this.directory, "localhost");
  }

  private get files(): FileSystem {
    return typeof this.source === "function" ? this.source() : this.source;
  }

  createOwnKey(bits: number): PrivateKey {
    this.files.makeDirectories(this.directory, 0o700);
    return createKeyPair(this.files, this.ownBase, bits);
  }

  ownKey(): PrivateKey {
    const path = `${this.ownBase}.priv`;
    if (!this.files.stat(path)) {
      throw new Failure(`This host has no key at '${path}': run cf-key to make one`);
    }
    return readPrivateKey(this.files, path);
  }

  /** Whether the key is filed under its digest. It changes nothing. */
  holds(user: string, key: PublicKey): boolean {
    const path = this.#pathOf(user, key.digest);
    return this.files.stat(path) !== undefined && readPublicKey(this.files, path).equals(key);
  }

  /** A key still filed under `oldName`, an address or host name as old releases had it, moves to its digest. */
  isTrusted(user: string, key: PublicKey, oldName: string): boolean {
    const path = this.#pathOf(user, key.digest);
    if (this.files.stat(path)) return readPublicKey(this.files, path).equals(key);
    const oldPath = this.#pathOf(user, oldName);
    if (!this.files.stat(oldPath) || !readPublicKey(this.files, oldPath).equals(key)) return false;
    this.files.rename(oldPath, path);
    return true;
  }

  /** The addresses and host names under which a user's keys are still filed. */
  oldNames(user: string): string[] {
    return this.files.list(this.directory)
      .filter((name) => name.startsWith(`${user}-`) && name.endsWith(".pub"))
      .map((name) => name.slice(user.length + 1, -".pub".length))
      // With a dash, the name could be that of another user's key: "root-x" at an address.
      .filter((name) => !/[=-]/.test(name));
  }

  /** Never replaces a key: another one with the same digest is a forgery. */
  trust(user: string, key: PublicKey): void {
    const path = this.#pathOf(user, key.digest);
    if (this.files.stat(path)) {
      if (readPublicKey(this.files, path).equals(key)) return;
      throw new Failure(`Cannot trust ${key.digest}: '${path}' holds a different key`);
    }
    this.files.makeDirectories(this.directory, 0o700);
    this.files.writeFile(path, toBytes(key.toPem()), KEY_MODE);
  }

  /** The files, under any user name, of the peer with this digest or address. */
  pathsOf(digestOrAddress: string): string[] {
    if (!this.files.stat(this.directory)) return [];
    return this.files.list(this.directory)
      .filter((name) => name.endsWith(`-${digestOrAddress}.pub`))
      .map((name) => joinPath(this.directory, name));
  }

  /** Returns how many key files went. */
  forget(digestOrAddress: string): number {
    const paths = this.pathsOf(digestOrAddress);
    for (const path of paths) this.files.remove(path);
    return paths.length;
  }

  #pathOf(user: string, name: string): string {
    if (/[/\\\0]/.test(user)) {
      throw new Failure(`The user name '${user}' cannot be part of a key's file name`);
    }
    return joinPath(this.directory, `${user}-${name}.pub`);
  }
}
