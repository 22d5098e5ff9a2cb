/** What the server knows of whoever is at the other end of a connection. */

export interface HostName {
  readonly text: string;
  /** The name leads back to the address. Without that it is only the word of whoever owns the address. */
  readonly confirmed: boolean;
  /** It counts as confirmed by `skipverify` alone, which is never enough to trust a key. */
  readonly waived?: boolean;
}

export interface Host {
  readonly address: string;
  /** Looked up only when some rule needs it. */
  readonly name?: HostName;
  /** Known once TLS is up. */
  readonly digest?: string;
}

export interface Client extends Host {
  readonly digest: string;
  /** As it claims; its key is trusted under this name. */
  readonly user: string;
}

/** The texts that stand for the client in the paths and host lists of access promises. */
export const PLACEHOLDERS = {
  address: "$(connection.ip)",
  name: "$(connection.hostname)",
  digest: "$(connection.key)",
} as const;

function placeholderValues({ address, name, digest }: Client): [placeholder: string, value: string][] {
  const values: [string, string][] = [[PLACEHOLDERS.digest, digest], [PLACEHOLDERS.address, address]];
  // The name goes first, since it may contain the address.
  return name?.confirmed ? [[PLACEHOLDERS.name, name.text], ...values] : values;
}

export function fillPlaceholders(path: string, client: Client): string {
  return placeholderValues(client).reduce((text, [mark, value]) => text.replaceAll(mark, () => value), path);
}

export function withPlaceholders(path: string, client: Client): string {
  return placeholderValues(client).reduce((text, [mark, value]) => text.replaceAll(value, () => mark), path);
}

/** Any client, as a rule with a placeholder in its path sees it. */
export const PLACEHOLDER_HOST: Host = {
  address: PLACEHOLDERS.address,
  name: { text: PLACEHOLDERS.name, confirmed: true },
  digest: PLACEHOLDERS.digest,
};
