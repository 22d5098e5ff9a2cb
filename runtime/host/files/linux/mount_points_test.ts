import assert from "node:assert/strict";
import { isolatedTest } from "../../../../tests/support/isolated.ts";
import { shell } from "../../../../tests/support/tools.ts";
import { cString } from "../../libc.ts";
import { AT_FDCWD, O_PATH, reading } from "./calls.ts";
import { startsMount } from "./mount_points.ts";

isolatedTest(
  import.meta,
  "startsMount: tells a bind mount on the same device from the folders around it",
  () => {
    shell("/", "mkdir -p /top/source/below /top/bound; mount --bind /top/source /top/bound");
    const paths = ["/top", "/top/source", "/top/bound", "/top/bound/below", "/top/absent"];
    assert.deepEqual(paths.filter((path) => startsMount(AT_FDCWD, cString(path))), ["/top/bound"]);
    const held = (path) => reading().openat(AT_FDCWD, cString(path), O_PATH, 0);
    assert.deepEqual(paths.filter((path) => startsMount(held(path), cString(""))), ["/top/bound"]);
  },
);
