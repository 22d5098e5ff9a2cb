import { Failure } from "../base/errors.ts";

/** The connection could not be made, or is of no further use. */
export class ConnectionFailure extends Failure {}

export class ConnectionTimeout extends ConnectionFailure {}

/** The server turned one request down. It says the same of a missing path as of a forbidden one. */
export class Refusal extends Failure {}

/** A refusal after which it is unknown where the next reply begins. */
export class BrokenTransfer extends Refusal {}

/** By name, for failures that come from another process. */
export const CONNECTION_FAILURES = { ConnectionFailure, ConnectionTimeout, Refusal, BrokenTransfer };
