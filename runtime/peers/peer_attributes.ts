import { integer, real, text } from "../language/kinds.ts";

export const PEER_REPORT_ATTRIBUTES = {
  lastseen: integer(
    "Also lists the peers silent for over this many hours; with 0, for unusually long by their habit.",
  ),
  intermittency: real(
    "Also lists the peers whose contacts in the past week are more erratic than this, from 0 to 1.",
    {
      range: "0,1",
    },
  ),
  friend_pattern: text(
    "A regex; `lastseen` and `intermittency` list only peers whose address or name it matches.",
  ),
};
