import { Failure } from "../../base/errors.ts";
import { isAbsolute, resolvePath } from "../../base/paths.ts";
import { agentControl } from "../../controls/agent.ts";
import { definePromiseType } from "../../evaluator/promise_type.ts";
import { hasReference } from "../../language/template.ts";
import { keepMount, mountAllOfFstab } from "./mounts.ts";
import { STORAGE_ATTRIBUTES } from "./schema.ts";
import { checkVolume } from "./volumes.ts";

const thisRun = () => ({ hasMountedAll: false });

export const storage = definePromiseType({
  name: "storage",
  doc:
    "Checks a volume, or mounts a remote file system. The promiser is a path on the volume, or the mount point.",
  attributes: STORAGE_ATTRIBUTES,
  promiserIsName: true,
  waitsForVariables: "in-attributes-too",
  *check(promise, context) {
    const { promiser, attrs: { mount, volume } } = promise;
    if (!isAbsolute(promiser)) {
      throw new Failure(`The storage promiser '${promiser}' is not an absolute path`);
    }
    const unresolved = mount && [promiser, ...Object.values(mount).flat()].map(String).find(hasReference);
    if (unresolved) throw new Failure(`Cannot mount or unmount '${promiser}': '${unresolved}' is unresolved`);

    if (mount) yield* keepMount(resolvePath("/", promiser), mount, context);
    const run = context.service(thisRun);
    if (context.control(agentControl).mountfilesystems && !run.hasMountedAll) {
      run.hasMountedAll = true;
      yield* mountAllOfFstab(context);
    }
    if (volume) checkVolume(promiser, volume, context).forEach((complaint) => promise.fail(complaint));
  },
});
