import type { ProgramDescription } from "../cli/help.ts";

export function isDaemon({ flags }: ProgramDescription): boolean {
  return "no-fork" in flags;
}

export function serviceUnit({ name, flags }: ProgramDescription, prefix: string): string {
  const program = `${prefix}/bin/${name}`.replace(/[\\"]/g, "\\$&").replaceAll("%", "%%");
  return `[Unit]
Description=Troth ${name}
Documentation=man:${name}(8)
After=network.target

[Service]
ExecStart="${program}" ${"foreground" in flags ? "--foreground" : "--no-fork"}
ExecReload=/bin/kill -HUP $MAINPID
Restart=on-failure
RestartSec=10
# A run of the agent, and the services that it has started, must outlive a restart of this daemon.
KillMode=process

[Install]
WantedBy=multi-user.target
`;
}
