export interface Package {
  readonly name: string;
  readonly version: string;
  readonly arch: string;
  /** It is on the disk, but its installation or removal broke off. So it is neither present nor absent. */
  readonly isUnfinished?: boolean;
}

/** What is left out may be anything. */
export interface PackageQuery {
  readonly name: string;
  readonly version?: string;
  readonly arch?: string;
}

export function packagesLike(list: readonly Package[], { name, version, arch }: PackageQuery): Package[] {
  return list.filter((item) =>
    item.name === name && (version ?? item.version) === item.version && (arch ?? item.arch) === item.arch
  );
}
