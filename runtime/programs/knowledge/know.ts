/** cf-know's two jobs: building the topic map's files, and answering a question. */
import { resolvePath } from "../../base/paths.ts";
import type { Run } from "../../evaluator/run.ts";
import type { Writer } from "../../output/log.ts";
import { counted } from "../../output/page.ts";
import { knowledgeControl } from "../../controls/knowledge.ts";
import { BuildDirectory } from "../../session/build_directory.ts";
import { answerText } from "./answer_text.ts";
import { topicMapOfPolicy } from "./from_policy.ts";
import { Draughtsman } from "./graphs.ts";
import { ltmText } from "./ltm.ts";
import { answerPage, type Illustrator, ontologyPage } from "./pages.ts";
import { answer, type Question } from "./query.ts";
import { referenceChapters } from "./reference.ts";
import { connectToKnowledgeBase, loadTopicMap, sqlScript, storeTopicMap } from "./sql.ts";
import { fragmentsIn, texinfoManual } from "./texinfo.ts";
import type { TopicMap } from "./topic_map.ts";

/** What the command line asks for; the control body may ask for more. */
export interface Wishes {
  readonly sql: boolean;
  readonly html: boolean;
  readonly graphs: boolean;
  readonly manual: boolean;
}

function illustrator(map: TopicMap, draughtsman: Draughtsman | undefined): Illustrator {
  return (topic) => {
    const isAlone = map.relationsOf(topic).length + map.membersOf(topic.name).length === 0;
    return isAlone ? undefined : draughtsman?.svg([topic]);
  };
}

async function writeGraphs(
  map: TopicMap,
  draughtsman: Draughtsman,
  directory: BuildDirectory,
): Promise<void> {
  for (const [name, topics] of Map.groupBy(map.topics, ({ name }) => name)) {
    const svg = draughtsman.svg(topics);
    directory.write(`${map.idOf(name)}.svg`, svg);
    directory.write(`${map.idOf(name)}.png`, await draughtsman.png(svg));
  }
}

function writeManual(context: Run, directory: BuildDirectory): void {
  const { files, currentDirectory } = context.realHost;
  const { manual_source_directory: source = directory.path } = context.control(knowledgeControl);
  const fragments = fragmentsIn(files, resolvePath(currentDirectory(), source));
  directory.write("cf3-Reference.texinfo", texinfoManual(referenceChapters(context), fragments));
}

async function fillDatabase(context: Run, map: TopicMap): Promise<void> {
  const control = context.control(knowledgeControl);
  await using server = await connectToKnowledgeBase(control);
  if (!server) return context.log.notice("No database was filled, since knowledge control has no sql_owner");
  await storeTopicMap(server, map, control.id_prefix);
  context.log.info(`Filled ${server.label}`);
}

/** Gives the exit status. */
export async function buildKnowledge(context: Run, wishes: Wishes): Promise<number> {
  const control = context.control(knowledgeControl);
  const { build_directory = ".", graph_directory = build_directory, id_prefix } = control;
  const { map, isWhole } = topicMapOfPolicy(context);
  const directory = new BuildDirectory(context, build_directory, "public");
  const draughtsman = wishes.graphs || control.graph_output ? await Draughtsman.open(map) : undefined;
  const wantsManual = wishes.manual || control.generate_manual;
  if (map.topics.length === 0 && !wantsManual) {
    context.log.notice("There are no topics: the bundlesequence names no knowledge bundle that declares one");
  }
  directory.write("topic_map.ltm", ltmText(map, id_prefix));
  directory.write("topic_map.sql", sqlScript(map, id_prefix));
  directory.write("ontology.html", ontologyPage(map, control, illustrator(map, draughtsman)));
  if (draughtsman) {
    await writeGraphs(map, draughtsman, new BuildDirectory(context, graph_directory, "public"));
  }
  if (wantsManual) writeManual(context, directory);
  context.log.info(`Wrote ${counted(map.topics.length, "topic")} to '${directory.path}'`);
  // Last, so that a database that is down costs none of the files.
  if (wishes.sql) await fillDatabase(context, map);
  return isWhole ? 0 : 1;
}

/** Gives the exit status: 1 when nothing was found. */
export async function queryKnowledge(
  context: Run,
  question: Question,
  wishes: Wishes,
  print: Writer,
): Promise<number> {
  const control = context.control(knowledgeControl);
  await using server = await connectToKnowledgeBase(control);
  const map = server ? await loadTopicMap(server) : topicMapOfPolicy(context).map;
  const found = answer(map, question);
  if (wishes.html || control.query_output === "html") {
    const draughtsman = wishes.graphs || control.graph_output ? await Draughtsman.open(map) : undefined;
    print(answerPage(map, question, found, control, illustrator(map, draughtsman)));
  } else {
    print(answerText(map, question, found));
  }
  return found.kind === "nothing" ? 1 : 0;
}
