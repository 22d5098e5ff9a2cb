/** `--sandbox`: starts this program again under narrow permissions, and serves it until it ends. */
import { encodeText } from "../../../base/bytes.ts";
import { Failure, messageOf, SystemError } from "../../../base/errors.ts";
import type { Host } from "../../../host/host.ts";
import { runtimeArguments, startingEnvironment } from "../../../host/own_start.ts";
import { withholdInheritedDescriptors } from "../../../host/self/inherited_descriptors.ts";
import { imposeUsersFileLimit } from "../../../host/self/open_file_limit.ts";
import { folderThatDenoAccepts } from "../../../host/self/working_directory.ts";
import { SUPERVISOR_VARIABLE } from "../../../host/supervisor.ts";
import {
  decodeMessage,
  LENGTH_BYTES,
  type Reply,
  type Request,
  sendMessage,
} from "../../../host/supervisor_messages.ts";
import type { Log } from "../../../output/log.ts";
import { type Allowances, Grants, LOADER_VARIABLE } from "./grants.ts";
import { openServices, type Services } from "./services.ts";

const FORWARDED_SIGNALS = ["SIGHUP", "SIGINT", "SIGTERM"] as const;
const PERMISSION_FLAG = /^(?:-[AERSWNIP]|--allow-.*|--no-prompt)$/s;

function startConfined({ files }: Host, permissions: string[], pipeFolder: string): Deno.ChildProcess {
  const words = runtimeArguments(files);
  const [subcommand, ...flagsAndScript] = words.slice(0, words.length - Deno.args.length);
  const environment = Object.entries(startingEnvironment(files)).filter(([name]) =>
    !LOADER_VARIABLE.test(name)
  );
  return new Deno.Command(Deno.execPath(), {
    args: [
      subcommand,
      ...permissions,
      ...flagsAndScript.filter((word) => !PERMISSION_FLAG.test(word)),
      ...Deno.args,
    ],
    cwd: folderThatDenoAccepts(),
    clearEnv: true,
    env: { ...Object.fromEntries(environment), [SUPERVISOR_VARIABLE]: pipeFolder },
  }).spawn();
}

async function receive(pipe: Deno.FsFile, count: number): Promise<Uint8Array> {
  const bytes = new Uint8Array(count);
  for (let at = 0; at < count;) at += await pipe.read(bytes.subarray(at)) ?? count;
  return bytes;
}

/** Undefined once no process holds the pipe's other end. */
async function nextRequest(pipe: Deno.FsFile): Promise<Request | undefined> {
  const [length] = new Uint32Array((await receive(pipe, LENGTH_BYTES)).buffer);
  return length > 0 ? decodeMessage<Request>(await receive(pipe, length)) : undefined;
}

function answer(services: Services, request: Request, replies: Deno.FsFile): Reply {
  const { service, method, takesPieces } = request;
  const sendPiece = (piece: Uint8Array) => sendMessage(replies, { piece });
  const args = takesPieces ? [...request.args, sendPiece] : request.args;
  try {
    const methods = Object.hasOwn(services, service) ? services[service] : {};
    if (!Object.hasOwn(methods, method)) throw new Failure(`The sandbox offers no ${service}.${method}`);
    return { result: Reflect.apply(Reflect.get(methods, method), methods, args) };
  } catch (error) {
    const code = error instanceof SystemError ? error.code : undefined;
    return { failure: { type: (error as Error).constructor.name, code, message: messageOf(error) } };
  }
}

/** Each open waits for the confined process to open the other end. */
async function serve(pipeFolder: string, services: Services, pid: number): Promise<void> {
  using requests = await Deno.open(`${pipeFolder}/requests`);
  // Deno has raised it by now, and the run waits for the second pipe.
  imposeUsersFileLimit(pid);
  using replies = await Deno.open(`${pipeFolder}/replies`, { write: true });
  Deno.removeSync(pipeFolder, { recursive: true });
  for (let request; (request = await nextRequest(requests));) {
    sendMessage(replies, answer(services, request, replies));
  }
}

function makePipeFolder({ files }: Host): string {
  let folder: string;
  try {
    folder = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "troth-sandbox-" }));
  } catch (error) {
    throw new Failure(`--sandbox needs a temporary folder; set TMPDIR: ${encodeText(messageOf(error))}`);
  }
  for (const name of ["requests", "replies"]) {
    files.makeSpecialFile(encodeText(`${folder}/${name}`), "fifo", 0o600);
  }
  return folder;
}

/** Gives the confined run's exit status. The caller then exits, since a pipe may still be waited for. */
export async function runSandboxed(host: Host, allowances: Allowances, log: Log): Promise<number> {
  if (Deno.build.os !== "linux") throw new Failure("--sandbox works on Linux only");
  const grants = new Grants(allowances, host);
  if (folderThatDenoAccepts() === "/" && host.currentDirectory() !== "/") {
    log.warning(
      "The current folder is gone or its name is not UTF-8, so the sandbox takes relative paths from '/'",
    );
  }
  // Landlock does not hold a file that is open already.
  withholdInheritedDescriptors();
  const pipeFolder = makePipeFolder(host);
  try {
    const child = startConfined(host, grants.denoFlags(encodeText(`${pipeFolder}/requests`)), pipeFolder);
    for (const signal of FORWARDED_SIGNALS) Deno.addSignalListener(signal, () => child.kill(signal));
    // A broken pipe means that the run has ended, and its status tells how.
    serve(pipeFolder, openServices(host, grants), child.pid).catch(() => {});
    return (await child.status).code;
  } finally {
    if (host.files.stat(encodeText(pipeFolder))) Deno.removeSync(pipeFolder, { recursive: true });
  }
}
