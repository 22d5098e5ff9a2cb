import assert from "node:assert/strict";
import { isolatedTest } from "../../tests/support/isolated.ts";
import { shell } from "../../tests/support/tools.ts";
import { lazyOpenssl } from "./openssl.ts";

isolatedTest(import.meta, "lazyOpenssl: without OpenSSL, names the versions and files that would do", () => {
  shell("/", "rm -f $(ldconfig -p | awk '/libcrypto[.]so[.]/ { print $NF }')");
  assert.throws(
    lazyOpenssl("libssl", {}),
    /OpenSSL 3 or 1\.1\.1 must be installed: .*libcrypto\.so\.3.*libcrypto\.so\.1\.1/,
  );
});
