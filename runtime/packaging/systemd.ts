import type { ProgramDescription } from "../cli/help.ts";

/** Whatever a unit drops, it drops for all that its daemon starts. */
const STARTS_AGENTS =
  `# Nothing is dropped here: the agents that this daemon starts would inherit it, and may need any privilege.
`;

/** Probes may still read everything, open devices, capture packets, change user and write below /var and /tmp. */
const ONLY_MEASURES = `# The commands of measurements promises inherit these. Lift one with "systemctl edit".
NoNewPrivileges=yes
ProtectSystem=full
ProtectHome=read-only
ProtectKernelTunables=yes
ProtectKernelModules=yes
ProtectControlGroups=yes
RestrictNamespaces=yes
RestrictRealtime=yes
LockPersonality=yes
CapabilityBoundingSet=~CAP_SYS_BOOT CAP_SYS_TIME CAP_SYS_PACCT CAP_SYS_TTY_CONFIG CAP_MKNOD CAP_SETFCAP
CapabilityBoundingSet=~CAP_LINUX_IMMUTABLE CAP_MAC_ADMIN CAP_MAC_OVERRIDE CAP_WAKE_ALARM CAP_BLOCK_SUSPEND
SystemCallFilter=~@module @mount @obsolete @reboot @swap
SystemCallErrorNumber=EPERM
`;

/** SigCgt is the mask of handled signals, whose lowest bit is HUP's. */
const RELOAD = `# A daemon that does not yet handle HUP would die of it, and has still to read its policy.
ExecReload=/bin/sh -c '! grep -q "^SigCgt:.*[13579bdf]$$" /proc/$$MAINPID/status || kill -HUP $$MAINPID'`;

const RESTRICTIONS: Readonly<Record<string, string>> = {
  "cf-execd": STARTS_AGENTS,
  "cf-serverd": `${STARTS_AGENTS}# The process that talks to clients confines itself instead.\n`,
  "cf-monitord": ONLY_MEASURES,
};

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
${RELOAD}
Restart=on-failure
RestartSec=10
# A run of the agent, and the services that it has started, must outlive a restart of this daemon.
KillMode=process
${RESTRICTIONS[name] ?? ""}
[Install]
WantedBy=multi-user.target
`;
}
