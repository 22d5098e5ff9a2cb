/** Answers one request of a welcomed client. */
import { Failure } from "../../base/errors.ts";
import { CFENGINE_VERSION } from "../../base/version.ts";
import { ConnectionFailure } from "../../net/errors.ts";
import { LARGEST_PAYLOAD } from "../../net/frames.ts";
import { ILLEGAL } from "../../net/replies.ts";
import { parseRequest, type Request } from "../../net/requests.ts";
import type { NamedResource, Rule } from "./access_rules.ts";
import { wholeRegexTest } from "../../net/address_patterns.ts";
import { answerWithDelta } from "./delta_request.ts";
import { answerCompare, answerGet, answerList, answerStat } from "./file_requests.ts";
import { answerRun } from "./run_request.ts";
import type { Conversation } from "./conversation.ts";

function requireRule({ policy, client }: Conversation, type: NamedResource, name: string): Rule {
  const rule = policy.rules.grantingName(type, name, client);
  if (rule) return rule;
  throw new Failure(`no access promise admits this client to the ${type} '${name}'`);
}

async function answerClasses(
  { channel, client, policy, services }: Conversation,
  pattern: string,
): Promise<void> {
  const names = (await services.keeper.persistentClasses())
    .filter((name) => policy.rules.admitsMatching("context", name, client))
    .filter(wholeRegexTest(pattern))
    .join(",");
  if (names === "") throw new Failure("no persistent class matches and is admitted");
  const fits = names.length <= LARGEST_PAYLOAD;
  channel.queueFrame(
    fits ? names : names.slice(0, names.lastIndexOf(",", LARGEST_PAYLOAD)).slice(0, LARGEST_PAYLOAD),
  );
}

function rejectAsIllegal(conversation: Conversation, reason: string): never {
  conversation.channel.queueFrame(ILLEGAL);
  throw new ConnectionFailure(reason);
}

function answer(conversation: Conversation, request: Request): void | Promise<void> {
  switch (request.kind) {
    case "version":
      return conversation.channel.queueFrame(`OK: ${CFENGINE_VERSION}`);
    case "stat":
      return answerStat(conversation, request.path, request.clientTime);
    case "list":
      return answerList(conversation, request.path);
    case "get":
      return (conversation.channel.carriesDeltas ? answerWithDelta : answerGet)(conversation, request.path);
    case "compare":
      return answerCompare(conversation, request.path, request.digest);
    case "variable": {
      const { value } = requireRule(conversation, "literal", request.handle);
      return conversation.channel.queueFrame(value.slice(0, LARGEST_PAYLOAD) || "BAD: Not found");
    }
    case "classes":
      return answerClasses(conversation, request.pattern);
    case "run":
      return answerRun(conversation, request.options);
    case "query":
    case "cookie":
      requireRule(conversation, "query", request.kind === "query" ? request.name : "delta");
      return rejectAsIllegal(
        conversation,
        "the client asks for reports, which only CFEngine Enterprise collects",
      );
    case "callback":
      throw new ConnectionFailure("the client asks for a call-back, which only CFEngine Enterprise makes");
  }
}

/** Throws `ConnectionFailure` when the connection must end. */
export async function dispatch(conversation: Conversation, payload: string): Promise<void> {
  const request = parseRequest(payload) ??
    rejectAsIllegal(conversation, `unknown request '${payload.slice(0, 40)}'`);
  if (conversation.services.log.shows("verbose")) {
    conversation.log("verbose", `Received '${describe(payload)}'`);
  }
  try {
    await answer(conversation, request);
  } catch (error) {
    if (!(error instanceof Failure) || error instanceof ConnectionFailure) throw error;
    conversation.refuse(`Refusing '${describe(payload)}': ${error.message}`);
  }
}

function describe(payload: string): string {
  return payload.split("\0", 1)[0].replace(/^SYNCH \d+ /, "");
}
