/** Hands a message to an SMTP server. */
import type * as Nodemailer from "nodemailer";
import { decodeText, encodeText } from "../../base/bytes.ts";
import { Failure, messageOf } from "../../base/errors.ts";
import { loadLibrary } from "../../base/libraries.ts";
import { addressesOf } from "../../host/resolver.ts";
import { parseEndpoint } from "../../net/endpoint.ts";
import type { MailSettings } from "./settings.ts";

const SMTP_PORT = 25;
const PATIENCE_MS = 60_000;

async function sendTo(
  server: { readonly host: string; readonly port: number },
  mail: MailSettings,
  hostName: string,
  text: string,
): Promise<string[]> {
  const transport = loadLibrary<typeof Nodemailer>("nodemailer").createTransport({
    ...server,
    name: hostName,
    // The manual asks for a plain relay, and the usual self-signed certificate of one would stop all mail.
    secure: false,
    ignoreTLS: true,
    connectionTimeout: PATIENCE_MS,
    greetingTimeout: PATIENCE_MS,
    socketTimeout: PATIENCE_MS,
  });
  // Left to the library, its quotes would be encoded, and no mail filter would match.
  const origin = { prepared: true, foldLines: true, value: mail.origin.replace(/[^ -~]/g, "?") };
  try {
    const { rejected } = await transport.sendMail({
      from: decodeText(mail.from),
      to: decodeText(mail.to),
      subject: decodeText(mail.subject),
      text: decodeText(text),
      headers: { "X-CFEngine": origin, "Auto-Submitted": "auto-generated" },
    });
    return rejected.map(encodeText);
  } finally {
    transport.close();
  }
}

/**
 * Tries each address of the server, and gives the recipients that it refused, of whom no bounce will tell. Throws
 * `Failure` when nobody gets the message.
 */
export async function sendMail(mail: MailSettings, hostName: string, text: string): Promise<string[]> {
  let cause = "its name is unknown";
  const { host, port } = parseEndpoint(mail.server, SMTP_PORT);
  for (const address of addressesOf(host)) {
    try {
      return await sendTo({ host: address, port }, mail, hostName, text);
    } catch (error) {
      cause = encodeText(messageOf(error));
    }
  }
  throw new Failure(`Cannot mail the output to ${mail.to} through '${mail.server}': ${cause}`);
}
