import type { Messages } from "../../output/log.ts";

/** Lines are logged in batches of about this size. */
const BATCH_BYTES = 4096;
const TAG_LENGTH = 15;
/** How much of the program's path the tag shows. */
const TAG_PROGRAM_LENGTH = 10;

/** Logs a command's output as 3.21 does: `Q: "...bin/echo hello": hello`. */
export class QuotedOutput {
  count = 0;
  private batch = "";
  private readonly prefix: string;

  constructor(private readonly log: Messages, command: string) {
    // A secret is hidden before the cut, which would leave a part of it.
    const commandLine = log.concealed(command);
    const start = Math.max(commandLine.search(/ |$/) - TAG_PROGRAM_LENGTH, 0);
    this.prefix = `Q: "...${commandLine.slice(start, start + TAG_LENGTH)}": `;
  }

  add(line: string): void {
    if (/^[ \t\r]*$/.test(line)) return;
    if (this.batch.length + line.length > BATCH_BYTES) this.flush();
    this.batch += `${this.batch && "\n"}${this.prefix}${line}`;
    this.count++;
  }

  flush(): void {
    if (this.batch !== "") this.log.notice(this.batch);
    this.batch = "";
  }
}
