/** Hashes the files of a `JobRing` until it closes. */
import type { HashAlgorithm } from "../../../wasm-core/hash.ts";
import { FileHasher } from "./file_hasher.ts";
import { JobRing } from "./job_ring.ts";

export interface DigestAssignment {
  readonly algorithm: HashAlgorithm;
  readonly memory: SharedArrayBuffer;
}

addEventListener("message", (event) => {
  const { algorithm, memory } = (event as MessageEvent<DigestAssignment>).data;
  new JobRing(memory).serve(new FileHasher(algorithm));
  close();
});
