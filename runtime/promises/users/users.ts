import type { Change, Changes } from "../../evaluator/change.ts";
import { type CheckContext, definePromiseType } from "../../evaluator/promise_type.ts";
import {
  foreseeCreation,
  foreseePassword,
  foreseeRemoval,
  foreseeSettings,
} from "../../host/accounts/foreseen_changes.ts";
import { hashOf, isPasswordOf, passwordField } from "../../host/accounts/passwords.ts";
import type { AccountSource, User } from "../../host/accounts/source.ts";
import * as tools from "../../host/accounts/user_tools.ts";
import type { FileSystem } from "../../host/files/file_system.ts";
import type { Commands } from "../../host/processes/commands.ts";
import { invokeBundle } from "../methods.ts";
import { USER_ATTRIBUTES, type UserPromise } from "./schema.ts";
import { checkUserPromise, lackingSettings, promisedSettings, settingsChange } from "./settings.ts";

function step(
  name: string,
  kind: string,
  verb: string,
  act: (commands: Commands) => void,
  foresee: (files: FileSystem) => void,
): Change {
  const intent = `${verb} user '${name}'`;
  return {
    kind,
    target: name,
    intent,
    warning: `Need to ${intent}.`,
    apply: (host) => act(host.commands),
    foresee: ({ files }) => foresee(files),
  };
}

/** As in 3.21, a locked account's password is left alone: setting it would lift the lock. */
function* passwordSteps(
  { promiser, attrs: { policy, password } }: UserPromise,
  hash?: string,
): Generator<Change> {
  const { data, format } = password ?? {};
  if (data === undefined || policy === "locked") return;
  if (hash !== undefined && (format === "hash" ? data === hash : isPasswordOf(hash, data))) return;
  yield step(
    promiser,
    "set-password",
    "change password for",
    (commands) => tools.setPassword(commands, promiser, data, format === "hash"),
    (files) => foreseePassword(files, promiser, () => format === "hash" ? data : hashOf(data)),
  );
}

function* create(promise: UserPromise, context: CheckContext): Changes {
  const { promiser: name, attrs: { policy, home_bundle, home_bundle_inherit } } = promise;
  const created = yield {
    ...step(
      name,
      "create-user",
      "create",
      (commands) => {
        tools.createUser(commands, name, promisedSettings(promise), policy === "locked");
      },
      (files) =>
        foreseeCreation(
          files,
          name,
          promisedSettings(promise),
          `${policy === "locked" ? "!" : ""}${tools.NO_PASSWORD}`,
        ),
    ),
    done: `Created user '${name}'`,
  };
  if (!created || promise.outcome === "warned") return;
  for (const change of passwordSteps(promise)) yield change;
  if (home_bundle) invokeBundle(promise, home_bundle, context, { inherit: home_bundle_inherit });
}

/** The password comes before the unlocking, so that the old one never works in between. */
function* repairs(
  promise: UserPromise,
  user: User,
  local: AccountSource,
  { host }: CheckContext,
): Generator<Change> {
  const { promiser: name, attrs: { policy, password } } = promise;
  const field = passwordField(host.files, name);
  const settings = lackingSettings(promise, user, local, host);
  if (settings) {
    yield {
      ...step(
        name,
        "modify-user",
        "modify",
        (commands) => tools.modifyUser(commands, name, settings),
        (files) => foreseeSettings(files, name, settings),
      ),
      ...settingsChange(user, settings, local),
      warning: `Need to update user attributes (command '${tools.modifyingCommand(name, settings)}').`,
    };
  }
  // A promised hash may itself start with the mark of a lock.
  const wantsBarredHash = password?.format === "hash" && password.data?.startsWith("!");
  yield* passwordSteps(promise, wantsBarredHash ? field : field.replace(/^!/, ""));
  if (policy === "locked" && !field.startsWith("!")) {
    yield step(
      name,
      "lock-user",
      "lock account for",
      (commands) => tools.lockUser(commands, name),
      (files) => foreseePassword(files, name, (field) => `!${field}`),
    );
  } else if (policy === "present" && field.startsWith("!") && !wantsBarredHash) {
    yield step(
      name,
      "unlock-user",
      "unlock account for",
      (commands) => tools.unlockUser(commands, name, passwordField(host.files, name)),
      (files) => foreseePassword(files, name, (field) => field.replace(/^!+/, "")),
    );
  }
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
      ...step(
        name,
        "remove-user",
        "remove",
        (commands) => tools.removeUser(commands, name),
        (files) => foreseeRemoval(files, name),
      ),
      done: `Removed user '${name}'`,
    };
  },
});
