export interface User {
  readonly name: string;
  readonly uid: number;
  readonly gid: number;
  /** The GECOS field. */
  readonly description: string;
  readonly home: string;
  readonly shell: string;
}

export interface Group {
  readonly name: string;
  readonly gid: number;
  /** The users for whom it is a supplementary group. */
  readonly members: readonly string[];
}

export interface AccountSource {
  userByName(name: string): User | undefined;
  userById(uid: number): User | undefined;
  groupByName(name: string): Group | undefined;
  groupById(gid: number): Group | undefined;
  users(): User[];
  groups(): Group[];
  /** The ids of all the groups that the user has after logging in. */
  groupsOf(user: User): number[];
  inNetgroup(netgroup: string, member: { readonly host?: string; readonly user?: string }): boolean;
}
