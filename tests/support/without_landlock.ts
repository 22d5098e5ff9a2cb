/** `deno run -A without_landlock.ts PROGRAM…` runs a program as on a kernel that lacks Landlock. */
import { refuseSystemCalls } from "../../runtime/host/seccomp.ts";

const CREATE_RULESET = 444, ENOSYS = 38;

refuseSystemCalls([CREATE_RULESET], ENOSYS);
const [program, ...args] = Deno.args;
Deno.exit((await new Deno.Command(program, { args }).spawn().status).code);
