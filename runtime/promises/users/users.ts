import type { Action, Changes } from "../../evaluator/change.ts";
import { type CheckContext, definePromiseType } from "../../evaluator/promise_type.ts";
import {
  foreseeCreation,
  foreseeExpiry,
  foreseePassword,
  foreseeRemoval,
  foreseeSettings,
} from "../../host/accounts/foreseen_changes.ts";
import { accessOf, hashOf, isPasswordOf, withoutLock } from "../../host/accounts/passwords.ts";
import type { AccountSource, User } from "../../host/accounts/source.ts";
import * as tools from "../../host/accounts/user_tools.ts";
import type { FileSystem } from "../../host/files/file_system.ts";
import type { Host, HostView } from "../../host/host.ts";
import { invokeBundle } from "../methods.ts";
import { USER_ATTRIBUTES, type UserPromise } from "./schema.ts";
import {
  checkUserPromise,
  lackingSettings,
  promisedSettings,
  settingsChange,
  settingsShortfall,
  unknownGroups,
} from "./settings.ts";

const DAY_SECONDS = 86400;

interface Means {
  act(host: Host): void;
  shortfall(host: HostView): string | undefined;
  foresee(files: FileSystem): void;
}

function step(name: string, kind: string, verb: string, { act, shortfall, foresee }: Means): Action {
  const intent = `${verb} user '${name}'`;
  return {
    kind,
    target: name,
    intent,
    warning: `Need to ${intent}.`,
    apply: act,
    shortfall,
    foresee: ({ files }) => foresee(files),
  };
}

/** A promised hash may itself start with the mark of a lock. */
function wantsBarredHash({ attrs: { password } }: UserPromise): boolean {
  return password?.format === "hash" && password.data?.startsWith("!") === true;
}

function hasPassword(promise: UserPromise, data: string, { files }: HostView): boolean {
  const { field } = accessOf(files, promise.promiser);
  const hash = wantsBarredHash(promise) ? field : withoutLock(field);
  return promise.attrs.password?.format === "hash" ? data === hash : isPasswordOf(hash, data);
}

/** As in 3.21, a locked account's password is left alone: setting it would lift the lock. */
function* passwordSteps(promise: UserPromise, host: HostView): Generator<Action> {
  const { promiser: name, attrs: { policy, password: { data, format } = {} } } = promise;
  if (data === undefined || policy === "locked" || hasPassword(promise, data, host)) return;
  yield step(name, "set-password", "change password for", {
    act: ({ commands }) => tools.setPassword(commands, name, data, format === "hash"),
    shortfall: (host) => hasPassword(promise, data, host) ? undefined : "the account has another password",
    foresee: (files) => foreseePassword(files, name, () => format === "hash" ? data : hashOf(data)),
  });
}

/** Only the expiry shuts out a login by key. */
function lockShortfall(name: string, host: HostView): string | undefined {
  const { field, expiry } = accessOf(host.files, name);
  if (!field.startsWith("!")) return "the password is not locked";
  const isOpen = expiry === null || (expiry ?? 0) * DAY_SECONDS > host.now();
  return isOpen ? "the account has not expired" : undefined;
}

/** Any other day of expiry is somebody's choice, and no lock. */
function unlockShortfall(promise: UserPromise, { files }: HostView): string | undefined {
  const { field, expiry } = accessOf(files, promise.promiser);
  if (field.startsWith("!") && !wantsBarredHash(promise)) return "the password is still locked";
  return expiry === tools.DAY_OF_LOCK ? "the account is still expired" : undefined;
}

function* create(promise: UserPromise, context: CheckContext): Changes {
  const { promiser: name, attrs: { policy, home_bundle, home_bundle_inherit } } = promise;
  const settings = promisedSettings(promise), locked = policy === "locked";
  const isGroupNameTaken = context.host.accounts.groupByName(name) !== undefined;
  const created = yield {
    ...step(name, "create-user", "create", {
      act: ({ commands }) => tools.createUser(commands, name, settings, { locked, isGroupNameTaken }),
      shortfall: (host) =>
        settingsShortfall(promise, host) ?? (locked ? lockShortfall(name, host) : undefined),
      foresee(files) {
        foreseeCreation(files, name, settings, `${locked ? "!" : ""}${tools.NO_PASSWORD}`);
        if (locked) foreseeExpiry(files, name, tools.DAY_OF_LOCK);
      },
    }),
    done: `Created user '${name}'`,
  };
  if (!created || promise.outcome === "warned") return;
  for (const change of passwordSteps(promise, context.host)) yield change;
  if (home_bundle) invokeBundle(promise, home_bundle, context, { inherit: home_bundle_inherit });
}

function lockStep(name: string): Action {
  return step(name, "lock-user", "lock account for", {
    act: ({ commands }) => tools.lockUser(commands, name),
    shortfall: (host) => lockShortfall(name, host),
    foresee(files) {
      foreseePassword(files, name, (field) => field.startsWith("!") ? field : `!${field}`);
      foreseeExpiry(files, name, tools.DAY_OF_LOCK);
    },
  });
}

function unlockStep(promise: UserPromise): Action {
  const name = promise.promiser, staysBarred = wantsBarredHash(promise);
  return step(name, "unlock-user", "unlock account for", {
    act: ({ commands, files }) =>
      tools.unlockUser(commands, name, staysBarred ? "" : accessOf(files, name).field),
    shortfall: (host) => unlockShortfall(promise, host),
    foresee(files) {
      if (!staysBarred) foreseePassword(files, name, (field) => withoutLock(field) || tools.NO_PASSWORD);
      foreseeExpiry(files, name, undefined);
    },
  });
}

/** The password comes before the unlocking, so that the old one never works in between. */
function* repairs(
  promise: UserPromise,
  user: User,
  local: AccountSource,
  { host }: CheckContext,
): Generator<Action> {
  const { promiser: name, attrs: { policy } } = promise;
  const needsUnlocking = policy === "present" && unlockShortfall(promise, host) !== undefined;
  for (const word of unknownGroups(promise, local)) {
    promise.fail(`No such local group '${word}' for user '${name}'`);
  }
  const settings = lackingSettings(promise, user, local, host);
  if (settings) {
    yield {
      ...step(name, "modify-user", "modify", {
        act: ({ commands }) => tools.modifyUser(commands, name, settings),
        shortfall: (host) => settingsShortfall(promise, host),
        foresee: (files) => foreseeSettings(files, name, settings),
      }),
      ...settingsChange(user, settings, local),
      warning: `Need to update user attributes (command '${tools.modifyingCommand(name, settings)}').`,
    };
  }
  yield* passwordSteps(promise, host);
  if (policy === "locked" && lockShortfall(name, host)) yield lockStep(name);
  else if (needsUnlocking) yield unlockStep(promise);
}

function* modify(promise: UserPromise, user: User, local: AccountSource, context: CheckContext): Changes {
  let isModified = false;
  for (const change of repairs(promise, user, local, context)) {
    if (yield change) isModified = true;
    else if (change.kind === "set-password") break;
  }
  if (isModified) promise.tell(`Modified user '${user.name}'`);
}

export const users = definePromiseType({
  name: "users",
  doc: "Keeps a local user account. The promiser is its name. What is not promised is left alone.",
  attributes: USER_ATTRIBUTES,
  promiserIsName: true,
  waitsForVariables: "in-attributes-too",
  *check(promise, context) {
    checkUserPromise(promise);
    const name = promise.promiser;
    const local = context.host.localAccounts;
    const user = local.userByName(name);
    if (promise.attrs.policy !== "absent") {
      return yield* user ? modify(promise, user, local, context) : create(promise, context);
    }
    if (!user) return;
    yield {
      ...step(name, "remove-user", "remove", {
        act: ({ commands }) => tools.removeUser(commands, name),
        shortfall: (host) => host.localAccounts.userByName(name) && "/etc/passwd still lists the user",
        foresee: (files) => foreseeRemoval(files, name),
      }),
      done: `Removed user '${name}'`,
    };
  },
});
